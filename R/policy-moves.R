# The moves that a policy has discovered.

# The discovered moves that keep to a fiber's free cells.
policy_moves <- function(policy, f) {
  if (!is.null(policy$moves)) on_free_cells(policy$moves, f$free)
}

with_moves <- function(engine, more) {
  engine$moves <- distinct_moves(sparse_cbind(engine$moves, more))
  engine$proposal_weights <- rep(1L, sparse_ncol(engine$moves))
  engine
}

# Moves that agree in two arbitrary linear functions, up to sign, are taken to be one.
distinct_moves <- function(moves) {
  keys <- lapply(1:2, function(k) signif(abs(move_sums(moves, moves$x * sin(k + moves$i^2))), 10))
  sparse_columns(moves, which(!duplicated(combination_ids(keys, sparse_ncol(moves)))))
}

shortest_moves <- function(moves, weights, most) {
  norms <- move_sums(moves, weights[moves$i + 1] * moves$x^2)
  sparse_columns(moves, utils::head(order(norms), most))
}
