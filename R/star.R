# Exchangeable samples (Besag and Clifford 1989). The data take a uniformly random node of a star,
# and a reversible kernel fills the other nodes outward from there.

# Gives the `values` and `draws` of each replicate in turn, arm after arm and hub outward, and the
# `lengths` of the unbroken runs in the first.
draw_stars <- function(runner, state, n, thin, control) {
  n_stars <- control$replicates
  arms <- diff(round(seq(0, n, length.out = min(control$arms, n) + 1)))
  node <- sample.int(n + 1, n_stars, replace = TRUE) - 1
  own <- pmax(1, findInterval(node - 1, c(0, cumsum(arms))))
  depth <- node - c(0, cumsum(arms))[own]
  near_lengths <- rbind(depth, arms[own] - depth)
  far_lengths <- lapply(own, function(arm) arms[-arm])
  from <- rep(2 * seq_len(n_stars) - 1, each = length(arms) - 1)
  seeds <- draw_seeds(length(from))
  progress <- new_progress(control$progress)
  on.exit(progress$close())
  stage <- function(done, share) {
    if (control$progress) function(part) progress$update(done + share * part)
  }
  near <- run_anywhere(
    new_job(runner, list(state), near_lengths, thin, rep(1, 2 * n_stars), keep_ends = TRUE),
    stage(0, 1 / length(arms))
  )
  far <- if (length(from) > 0) {
    job <- new_job(runner, near$ends, unlist(far_lengths), thin, from, seeds)
    run_anywhere(job, stage(1 / length(arms), 1 - 1 / length(arms)))
  }
  rows <- star_order(near_lengths, n - arms[own])
  list(
    values = rbind(near$values, far$values)[rows, , drop = FALSE],
    draws = if (runner$keep_draws) matrix(c(near$draws, far$draws), ncol = length(rows))[, rows],
    lengths = as.integer(c(arms[own[1]], far_lengths[[1]]))
  )
}

# The run towards the hub is turned round, and each star's other arms follow its own.
star_order <- function(near_lengths, far_sizes) {
  near_before <- cumsum(colSums(near_lengths)) - colSums(near_lengths)
  far_before <- sum(near_lengths) + cumsum(far_sizes) - far_sizes
  hub <- near_before + near_lengths[1, ]
  sequence(
    rbind(near_lengths, far_sizes),
    from = rbind(hub, hub + 1, far_before + 1), by = c(-1L, 1L, 1L)
  )
}

# The same for a sampler whose draws are independent of its state.
draw_independently <- function(runner, state, n, control) {
  total <- n * control$replicates
  lengths <- diff(round(seq(0, total, length.out = min(16, total) + 1)))
  progress <- new_progress(control$progress)
  on.exit(progress$close())
  job <- new_job(runner, list(state), lengths, 1, rep(1, length(lengths)))
  run_anywhere(job, progress$update)
}

draw_sample <- function(plan, gauge, n, control, keep_draws = FALSE) {
  check_limit(n * control$replicates, "draws")
  runner <- new_runner(plan$engine, gauge, control, keep_draws)
  if (is.null(plan$thin)) return(draw_independently(runner, plan$state, n, control))
  draw_stars(runner, plan$state, n, plan$thin, control)
}

measure_observed <- function(plan, gauge, control) {
  job <- new_job(new_runner(plan$engine, gauge, control), list(plan$state), 1, 0, seeds = 0)
  run_here(job)$values[1, ]
}
