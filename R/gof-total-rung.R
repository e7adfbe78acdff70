# A rung is a sample of a total at one value, `theta`, of its coefficient. Each of its arms goes on
# from the same arm of a neighbouring rung, so the arms are independent across the whole ladder.

# Enough for the jackknife to know an error to about a sixth.
ladder_arms <- 20
# An arm runs until about this share of its start's influence is left, and then begins to count.
start_influence <- 1e-3
# The merges of a rung may take this share of the work of those of a test.
rung_merging_share <- 1 / 8
# A rung is doubted if the spread of its arms' means makes each worth fewer draws than this.
least_arm_worth <- 3

# The fiber whose conditional law is that of `f` when the coefficient is `theta`. NULL if its fit is
# beyond the range of numbers.
tilted_fiber <- function(f, scores, theta) {
  scores <- replace(numeric(length(f$counts)), f$free, scores)
  tilted <- if (theta == 0) f else tryCatch(
    new_cell_fiber(replace(unclass(f), "offset", list(f$offset + theta * scores))),
    fibergof_model_error = function(e) NULL
  )
  if (!identical(tilted$free, f$free) || !all(tilted$expected[f$free] > 0)) return(NULL)
  replace(tilted, "scores", list(scores))
}

total_request <- function(n, control) new_request(list(total = "total"), n = n, control = control)

# `starts` are the counts of all cells, since a chain has the free ones in an order of its own.
new_rung <- function(theta, plan, starts, n, control) {
  rung <- list(theta = theta, plan = plan, ends = starts, gaps = NULL)
  extend_rung(advance_arms(rung, 1, settling_steps(plan), 1, control)$rung, n, control)
}

settling_steps <- function(plan) {
  if (inherits(plan, "independent_plan")) return(1)
  if (!inherits(plan, "batch_plan")) {
    return(ceiling(-log(start_influence) * max(plan$thin, finite_relaxation(plan$pilot))))
  }
  redraws <- plan$engine$redraws
  affordable <- rung_merging_share * merging_budget / ladder_arms / max(1, redraws$merge_work)
  max(1, ceiling(min(affordable, -log(start_influence) / log1p(redraws$yield))))
}

finite_relaxation <- function(pilot) if (pilot$mixed) pilot$relaxation_time else 0

# Adds about `n` draws to the `gaps`, which have a column for each arm.
extend_rung <- function(rung, n, control) {
  plan <- rung$plan
  length <- ceiling(n / ladder_arms)
  batch <- 1
  if (inherits(plan, "batch_plan")) {
    redraws <- plan$engine$redraws
    redraws$merge_work <- redraws$merge_work / rung_merging_share
    batch <- batch_size(redraws, rep(length, ladder_arms))
    rung$n_merges <- sum(rung$n_merges, ceiling(length / batch))
  }
  run <- advance_arms(rung, length, plan$thin %||% 1, batch, control)
  replace(run$rung, "gaps", list(rbind(rung$gaps, run$gaps)))
}

advance_arms <- function(rung, length, thin, batch, control) {
  plan <- rung$plan
  f <- plan$fiber
  n <- length * ladder_arms
  begin_phase("Sampling", n)
  statistic_set <- new_statistic_set(f, list(total = "total"))
  job <- new_job(plan$engine, statistic_set, control)
  job$engine$batch <- batch
  job <- with_arms(job, lapply(rung$ends, `[`, f$free), length, thin, keep_ends = TRUE)
  collector <- new_collector(replace(plan, "is_watched", FALSE), statistic_set, n)
  ends <- collect_arms(collector, job, first_positions(job$lengths))
  rung$ends <- lapply(ends, function(state) replace(f$counts, f$free, state))
  list(rung = rung, gaps = matrix(collector$sample()$values - observed_total(f), length))
}

observed_total <- function(f) sum(f$scores * f$counts)

rung_doubts <- function(rung) {
  plan <- rung$plan
  if (inherits(plan, "independent_plan")) return(NULL)
  is_slow <- nrow(rung$gaps) >= least_judged_draws &&
    least_arm_worth * stats::var(colMeans(rung$gaps)) > stats::var(as.vector(rung$gaps))
  c(
    if (inherits(plan, "batch_plan")) {
      redraw_doubts(plan$engine$redraws, rung$n_merges)
    } else if (!plan$pilot$mixed) {
      "trial runs of the chain did not mix"
    },
    if (is_slow) "separate runs of the chain disagree"
  )
}
