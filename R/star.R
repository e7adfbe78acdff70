# Exchangeable samples (Besag and Clifford 1989). The data take a uniformly random node of a star,
# and a reversible kernel fills the other nodes outward from there.

# Fills the collector with each replicate in turn, arm after arm and hub outward. Gives the lengths
# of the unbroken runs in the first.
draw_stars <- function(collector, runner, state, n, thin, control) {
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
  near <- new_job(runner, list(state), near_lengths, thin, rep(1, 2 * n_stars), keep_ends = TRUE)
  first_rows <- rep(rows_before + depth, each = 2) + 0:1
  ends <- collect_arms(collector, near, first_rows, by = c(-1, 1))

  far <- new_job(runner, ends, unlist(lapply(own, function(arm) arms[-arm])), thin, from, seeds)
  own_before <- rep(cumsum(arms[own]), each = length(arms) - 1)
  collect_arms(collector, far, own_before + first_positions(far$lengths))
  as.integer(c(arms[own[1]], arms[-own[1]]))
}

even_lengths <- function(n, n_parts) diff(round(seq(0, n, length.out = min(n_parts, n) + 1)))

first_positions <- function(lengths) cumsum(lengths) - lengths + 1

# For a sampler whose draws are independent of its state.
draw_independently <- function(collector, runner, state, n) {
  lengths <- even_lengths(n, 16)
  job <- new_job(runner, list(state), lengths, 1, rep(1, length(lengths)))
  collect_arms(collector, job, first_positions(lengths))
}

draw_sample <- function(plan, gauge, n, control, keep_draws = FALSE) {
  n_all <- n * control$replicates
  check_limit(n_all, "draws")
  begin_phase("Sampling", n_all)
  runner <- new_runner(plan$engine, gauge, control, keep_draws)
  collector <- new_collector(plan, gauge, n, n_all, keep_draws)
  if (is.null(plan$thin)) {
    draw_independently(collector, runner, plan$state, n_all)
    return(collector$sample())
  }
  if (has_batches(plan)) {
    layout <- draw_batches(collector, runner, plan$state, n, control)
    return(c(collector$sample(), layout))
  }
  lengths <- draw_stars(collector, runner, plan$state, n, plan$thin, control)
  c(collector$sample(), list(lengths = lengths))
}

measure_observed <- function(plan, gauge, control) {
  if (!is_graph_fiber(plan$fiber)) return(measure_state(plan$fiber, gauge, plan$state))
  job <- new_job(new_runner(plan$engine, gauge, control), list(plan$state), 1, 0, seeds = 0)
  run_here(job)$values[1, ]
}
