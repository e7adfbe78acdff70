# Exchangeable samples (Besag and Clifford 1989). The data take a uniformly random node of a star,
# and a reversible kernel fills the other nodes outward from there.

# Fills the collector with each replicate in turn, arm after arm and hub outward. Gives the
# `lengths` of the arms of the first, whose data follow the first `depth` rows.
draw_stars <- function(collector, job, state, n, thin, control) {
  n_stars <- control$replicates
  arms <- even_lengths(n, control$arms)
  node <- sample.int(n + 1, n_stars, replace = TRUE) - 1
  own <- pmax(1, findInterval(node - 1, c(0, cumsum(arms))))
  depth <- node - c(0, cumsum(arms))[own]
  from <- rep(2 * seq_len(n_stars) - 1, each = length(arms) - 1)
  seeds <- draw_seeds(length(from))

  # The data's own arm comes first. Its run towards the hub is turned round.
  rows_before <- n * (seq_len(n_stars) - 1)
  near_lengths <- rbind(depth, arms[own] - depth)
  near <- with_arms(job, list(state), near_lengths, thin, rep(1, 2 * n_stars), keep_ends = TRUE)
  first_rows <- rep(rows_before + depth, each = 2) + 0:1
  ends <- collect_arms(collector, near, first_rows, by = c(-1, 1))

  far <- with_arms(job, ends, unlist(lapply(own, function(arm) arms[-arm])), thin, from, seeds)
  own_before <- rep(cumsum(arms[own]), each = length(arms) - 1)
  collect_arms(collector, far, own_before + first_positions(far$lengths))
  list(lengths = as.integer(c(arms[own[1]], arms[-own[1]])), depth = depth[1])
}

# How many draws lie on the way from the data to each of these rows, the row itself included.
star_distances <- function(rows, lengths, depth) {
  before <- c(0, cumsum(lengths))
  arm <- findInterval(rows - 1, before)
  ifelse(arm > 1, depth + rows - before[arm], abs(rows - depth) + (rows <= depth))
}

star_rows_within <- function(reach, lengths, depth) {
  first <- max(1, depth - reach + 1)
  sizes <- c(min(lengths[1], depth + reach) - first + 1, pmin(lengths[-1], max(0, reach - depth)))
  sequence(sizes, c(first, first_positions(lengths)[-1]))
}

even_lengths <- function(n, n_parts) diff(round(seq(0, n, length.out = min(n_parts, n) + 1)))

# For a sampler whose draws are independent of its state. Its engine may prepare more for a larger
# sample, and is told the size of the whole, so that every worker prepares alike.
draw_independently <- function(collector, job, state, n) {
  job$engine$n_draws <- min(n, draws_in_a_run)
  lengths <- even_lengths(n, independent_arms)
  job <- with_arms(job, list(state), lengths, 1, rep(1, length(lengths)))
  collect_arms(collector, job, first_positions(lengths))
}
