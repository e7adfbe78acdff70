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
  near_rows <- rep(rows_before + depth, each = 2) + 0:1
  far <- with_arms(job, list(), unlist(lapply(own, function(arm) arms[-arm])), thin, from, seeds)
  far_rows <- rep(cumsum(arms[own]), each = length(arms) - 1) + first_positions(far$lengths)
  if (shares_routes(job, arms)) {
    collect_in_lanes(collector, near, near_rows, far, far_rows)
  } else {
    far$starts <- collect_arms(collector, near, near_rows, by = c(-1, 1))
    collect_arms(collector, far, far_rows)
  }
  list(lengths = as.integer(c(arms[own[1]], arms[-own[1]])), depth = depth[1])
}

# Fewer arms would leave most lanes idle, and shorter ones would all try the same few moves.
least_in_lanes <- c(arms = 6, length = 32)

shares_routes <- function(job, arms) {
  job$engine$kind == "chain" && all(c(length(arms), min(arms)) >= least_in_lanes)
}

# The core can run arms side by side if they try their moves in the same order, or route
# (src/sample/sampler.h). All arms of a star take one route at each depth, and the run from the data
# to the hub takes those routes backwards. Given the routes, the law of the star is then the same
# whichever node the data took, which is what makes the level exact.
collect_in_lanes <- function(collector, near, near_rows, far, far_rows) {
  inward <- seq.int(1, length(near$from), by = 2)
  depth <- near$lengths[inward]
  hubs <- 1 + draw_seeds(length(inward)) %/% 2
  near$places <- c(rbind(-(hubs + depth), hubs + depth + 1))
  ends <- collect_arms(collector, take_arms(near, inward), near_rows[inward], by = -1)

  # The rest of the data's arm joins the others as they pass its depth.
  rest <- take_arms(near, -inward)
  star <- (far$from + 1) / 2
  all <- with_arms(
    far, c(near$starts, ends), c(far$lengths, rest$lengths), far$thin, c(star + 1, rest$from),
    c(far$seeds, rest$seeds)
  )
  all$places <- c(hubs[star] + 1, rest$places)
  by_star <- order(c(star, seq_along(inward)))
  collect_arms(collector, take_arms(all, by_star), c(far_rows, near_rows[-inward])[by_star])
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
