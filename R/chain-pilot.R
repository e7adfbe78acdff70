# The pilot run picks an engine and measures how fast it forgets. It starts from points that were
# found without the data, and its budgets count work (a unit is about a nanosecond), never time.

pilot_budget <- 1.5e10

pilot_request <- function(f, request, budget = pilot_budget) {
  probes <- c("probe1", "probe2", "probe3")
  statistic_set <- new_statistic_set(f, Filter(is.character, request$statistics), "pearson")
  # A probe is linear, and so slower than a statistic of fit. It counts in full where it must stand
  # in for a statistic that the pilot does not measure.
  is_complete <- length(request$statistics) == sum(
    statistic_set$columns <= length(statistic_set$names)
  )
  list(
    statistic_set = list(names = c(statistic_set$names, probes)), n_probes = length(probes),
    probe_discount = if (is_complete) 3 else 1,
    control = request$control, n = request$n, budget = budget
  )
}

# The larger of the bulk and folded rank-normalised split R-hats (Vehtari and others 2021), for
# chains of equal, even length laid end to end. NA for constant draws.
rank_rhat <- function(draws, n_chains) {
  if (all(draws == draws[1])) return(NA_real_)
  rhat <- function(x) {
    if (all(x == x[1])) return(1)
    z <- matrix(stats::qnorm((rank(x) - 3 / 8) / (length(x) + 1 / 4)), ncol = 2 * n_chains)
    means <- colMeans(z)
    within <- sum((z - rep(means, each = nrow(z)))^2) / (length(z) - ncol(z))
    sqrt((nrow(z) - 1) / nrow(z) + stats::var(means) / within)
  }
  max(rhat(draws), rhat(abs(draws - stats::median(draws))))
}

# Rounding makes a constant statistic vary, and would break ties in a way that depends on the BLAS.
without_noise <- function(draws) {
  noise <- 1e-11 * abs(draws[1])
  sorted <- sort(draws)
  distinct <- sorted[c(TRUE, diff(sorted) > noise)]
  distinct[findInterval(draws, distinct)]
}

# Runs an entrant on from where it stopped, with about `draw_work` between draws.
run_entrant <- function(entrant, draw_work, n_draws, asked) {
  entrant$thin <- max(1, round(draw_work / entrant$step_work))
  job <- new_job(entrant$engine, asked$statistic_set, asked$control)
  lengths <- rep(n_draws, length(entrant$ends))
  run <- run_here(with_arms(job, entrant$ends, lengths, entrant$thin, keep_ends = TRUE))
  run$values <- apply(run$values, 2, without_noise)
  times <- apply(run$values, 2, function(draws) autocorrelation_time(new_series(draws, lengths)))
  is_probe <- rev(seq_along(times) <= asked$n_probes)
  if (all(is.na(times[is_probe]))) times[is_probe] <- Inf
  entrant[c("ends", "values", "times")] <- list(run$ends, run$values, times)
  entrant$slowest <- max(times, na.rm = TRUE)
  memory <- -1 / log1p(-2 / (pmax(times, 1.15) + 1))
  discount <- ifelse(is_probe, asked$probe_discount, 1)
  entrant$memory <- entrant$thin * max(abs(memory) / discount, na.rm = TRUE)
  entrant$cost <- entrant$memory * entrant$step_work
  entrant$spent <- run$work
  entrant
}

new_entrant <- function(engine, name, starts, df) {
  run <- run_steps(engine, starts, max(500, min(2 * df, 1e5)))
  c(list(engine = engine, name = name), run[c("ends", "step_work")])
}

# A long run of detours spreads the starts over parts of the fiber that short moves do not join.
wander <- function(engine, starts, asked) {
  step_work <- run_steps(engine, starts, 500)$step_work
  steps <- ceiling(min(6e7, 1e4 * asked$n) / step_work / length(starts))
  run_steps(engine, starts, steps, asked$control)$ends
}

# Spaces the draws further and further apart until the best entrant's chains agree.
run_pilot <- function(candidates, setting, df, asked) {
  starts <- setting$starts
  if (!is.null(candidates$detours)) starts <- wander(candidates$detours, starts, asked)
  entrants <- Map(new_entrant, candidates, names(candidates), list(starts), df)
  draw_work <- 20 + df * min(vapply(entrants, `[[`, 0, "step_work"))
  spent <- 0
  all_costs <- numeric()
  repeat {
    n_draws <- 2 * round(min(256, max(32, c(asked$n / 50, 4e6 / draw_work) / length(starts))))
    entrants <- lapply(entrants, run_entrant, draw_work, n_draws, asked)
    last <- sum(vapply(entrants, `[[`, 0, "spent"))
    spent <- spent + last
    costs <- vapply(entrants, `[[`, 0, "cost")
    all_costs[names(costs)] <- costs / min(costs)
    best <- entrants[[which.min(costs)]]
    best$rhat <- max(1, apply(best$values, 2, rank_rhat, length(best$ends)), na.rm = TRUE)
    if (best$slowest <= min(n_draws / 12, 10) && best$rhat <= 1.05) break
    if (best$slowest < n_draws / 3) entrants <- entrants[costs <= 2 * min(costs)]
    growth <- min(5, max(2, best$slowest / 4))
    if (spent + growth * last * length(entrants) / length(costs) > asked$budget) break
    draw_work <- growth * draw_work
  }
  best$mixed <- best$rhat <= 1.1 && best$slowest <= n_draws / 4
  colnames(best$values) <- names(best$times) <- asked$statistic_set$names
  best[c("relative_costs", "n_starts")] <- list(all_costs, setting$n_starts)
  best
}

# Draws 1.4 memories apart are worth 0.6 independent ones each, at a seventh more work than the
# least. Cheap samples are spaced more widely, and costly ones less.
choose_thin <- function(pilot, n) {
  memory <- min(pilot$memory, 100 * pilot$thin)
  a_memory_each <- n * memory * pilot$step_work
  wanted <- max(0.7, min(1.4, 1.5e9 / a_memory_each), min(2.5, 1e8 / a_memory_each))
  if (wanted * a_memory_each > 5e10) wanted <- max(0.4, 5e10 / a_memory_each)
  # Few draws must each be worth more.
  wanted <- max(wanted, min(2.5, 500 / n))
  most_work <- (if (pilot$mixed) 2e11 else 1e10) * max(1, n / 1e4)
  ceiling(min(wanted * memory, most_work / (n * pilot$step_work)))
}
