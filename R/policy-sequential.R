# The policy that builds detours, as plain data. Nothing in it depends on the number of cells.

n_opening_classes <- 24

start_sequential <- function(f, control) {
  list(weights = unname(detour_weights), critic = 0, openings = matrix(0, n_opening_classes, 2))
}

# Classes of moves, by the log chance that the cells which they lower are occupied.
opening_classes <- function(moves, f) {
  rarity <- -log(-expm1(-f$expected[f$free]))[moves$i + 1]
  easier <- pmin(move_sums(moves, rarity * (moves$x > 0)), move_sums(moves, rarity * (moves$x < 0)))
  pmin(n_opening_classes, 1 + floor(easier))
}

tally_openings <- function(run, f, setting) {
  classes <- opening_classes(setting$engine$moves, f)
  cbind(
    sum_by_group(run$gain, classes, n_opening_classes),
    sum_by_group(run$work, classes, n_opening_classes)
  )
}

# A class of moves opens detours more often the more they have gained for their work.
opening_proposal_weights <- function(openings, classes) {
  totals <- colSums(openings)
  if (totals[1] == 0) return(rep(1L, length(classes)))
  yield <- ((openings[, 1] / totals[1] + 0.002) / (openings[, 2] / totals[2] + 0.002))[classes]
  as.integer(ceiling(8 * yield / max(yield)))
}

equip_sequential <- function(engine, policy, f) {
  # Every cap keeps some of the work, since a fiber may need it where training never went.
  least <- ifelse(is_cap_weight, max(policy$weights[is_cap_weight]) - 4, -Inf)
  engine$detour_weights <- pmax(policy$weights, least) + engine$cap_shifts
  engine$proposal_weights <- opening_proposal_weights(
    policy$openings, opening_classes(engine$moves, f)
  )
  engine
}
