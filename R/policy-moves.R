# The moves that a policy has discovered.

# The discovered moves that keep to a fiber's free cells.
policy_moves <- function(policy, f) {
  if (!is.null(policy$moves)) on_free_cells(policy$moves, f$free)
}

# Each move is held once, up to sign, where it first comes.
with_moves <- function(engine, more) {
  engine$moves <- .Call(C_distinct_moves, list(moves = sparse_cbind(engine$moves, more)))
  engine$proposal_weights <- rep(1L, sparse_ncol(engine$moves))
  engine
}

# The distinct moves that a policy keeps, from the shortest upward.
shortest_moves <- function(moves, f) {
  most <- least_kept_moves + kept_moves_for_a_df * f$df
  .Call(C_shortest_moves, list(moves = moves, weights = move_weights(f), most = most))
}
