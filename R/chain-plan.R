# A request says what the user wants, and a plan how the points will be had.

# What the user asked for. `statistics` comes from read_statistics().
new_request <- function(statistics = list(), target = "conditional", n = 1, sampler = "auto",
                        policy = NULL, control = fiber_control(), alternative = "greater",
                        keep_points = FALSE, refine = FALSE) {
  list(
    statistics = statistics, target = target, n = n, sampler = sampler, policy = policy,
    control = control, alternative = alternative, keep_points = keep_points, refine = refine
  )
}

# `sampler` is the name that the result shows. `fiber` is the one that the plan works on, whose
# cells may be in another order than the user's, and `state` is the data as a state of it.
# `avoidable_work` is what another sampler could hope to save.
new_plan <- function(kind, sampler, fiber, state, fields, avoidable_work = 0) {
  common <- list(sampler = sampler, fiber = fiber, state = state, avoidable_work = avoidable_work)
  structure(c(common, fields), class = c(paste0(kind, "_plan"), "plan"))
}

# Every point, with its `weights`, which sum to 1, and the core's statistics of it as a row of
# `values`.
enumerated_plan <- function(f, points, log_weights, values = NULL) {
  log_weights <- log_weights - max(log_weights)
  weights <- exp(log_weights)
  fields <- list(
    points = points, weights = weights / sum(weights),
    log_weights = log_weights - log(sum(weights)),
    values = values
  )
  new_plan("enumerated", "enumerate", f, observed_state(f), fields)
}

# An engine whose draws do not depend on its state. `is_watched` asks for a probe of the draws.
independent_plan <- function(f, engine, is_watched = FALSE) {
  fields <- list(engine = engine, is_watched = is_watched)
  new_plan("independent", "direct", f, observed_state(f), fields)
}

# A chain with `thin` steps between draws, as tuned by a `pilot`. A later sampler may reuse the
# `setting` in which it was tuned.
chain_plan <- function(f, engine, thin, pilot = NULL, state = observed_state(f), policy = NULL,
                       setting = NULL, avoidable_work = 0) {
  fields <- list(
    engine = engine, is_watched = TRUE, thin = thin, pilot = pilot, policy = policy,
    setting = setting
  )
  sampler <- if (is.null(policy)) "walk" else "actor-critic"
  new_plan("chain", sampler, f, state, fields, avoidable_work)
}

# A chain of merges, each of which gives a batch of draws.
batch_plan <- function(f, engine) {
  fields <- list(engine = engine, is_watched = TRUE, thin = 1)
  new_plan(c("batch", "chain"), "walk", f, observed_state(f), fields)
}

draw_sample <- function(plan, statistic_set, n, control, keep_draws = FALSE, observe = NULL) {
  n_all <- n * control$replicates
  check_limit(n_all, "draws")
  begin_phase("Sampling", n_all)
  job <- new_job(plan$engine, statistic_set, control, keep_draws)
  collector <- new_collector(plan, statistic_set, n, n_all, keep_draws, observe = observe)
  layout <- draw_into(plan, collector, job, n, control)
  replace(collector$sample(), names(layout), layout)
}

# Fills the collector, and gives the fields of the sample that say how its draws depend on each
# other.
draw_into <- function(plan, collector, job, n, control) UseMethod("draw_into")
#' @export
draw_into.independent_plan <- function(plan, collector, job, n, control) {
  draw_independently(collector, job, plan$state, n * control$replicates)
  list()
}
#' @export
draw_into.chain_plan <- function(plan, collector, job, n, control) {
  draw_stars(collector, job, plan$state, n, plan$thin, control)
}
#' @export
draw_into.batch_plan <- function(plan, collector, job, n, control) {
  draw_batches(collector, job, plan$state, n, control)
}

# The name of the kernels that a plan mostly uses, or NA if it is no chain.
plan_kernels <- function(plan) {
  plan$pilot$name %||% if (inherits(plan, "batch_plan")) "redraws" else NA_character_
}

plan_doubts <- function(plan, sample = NULL) UseMethod("plan_doubts")
#' @export
plan_doubts.plan <- function(plan, sample = NULL) NULL
#' @export
plan_doubts.chain_plan <- function(plan, sample = NULL) pilot_doubts(plan$pilot)
#' @export
plan_doubts.batch_plan <- function(plan, sample = NULL) {
  redraw_doubts(plan$engine$redraws, if (is.null(sample)) Inf else max(lengths(sample$batches)))
}
