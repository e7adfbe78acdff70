# The policy that builds detours, as plain data. Nothing in it depends on the number of cells.

# `openings` has the gain and the work of the detours that each class of moves has opened.
start_sequential <- function(f, control) {
  list(weights = unname(detour_weights), critic = 0, openings = matrix(0, n_opening_classes, 2))
}

equip_sequential <- function(engine, policy, f) {
  learned <- .Call(C_equip_sequential, list(engine = engine, policy = policy))
  engine$detour_weights[] <- learned$detour_weights
  engine$proposal_weights <- learned$proposal_weights
  engine
}

# The discovered moves that apply more often than most of the engine's.
useful_moves <- function(engine, policy, f) {
  found <- policy_moves(policy, f)
  if (is.null(found)) return(NULL)
  .Call(C_useful_moves, list(engine = engine, found = found, openings = policy$openings))
}
