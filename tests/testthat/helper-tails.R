# The estimate of a tail, by way of the plan that a test would make.
tail_of <- function(x, model = NULL, ..., statistic = "pearson", target = "conditional",
                    upper = TRUE, sampler = "auto", against = NULL, control = fiber_control()) {
  as_task(progress = FALSE, {
    f <- fiber(x, model, ...)
    statistics <- read_statistics(statistic, f)
    if (!is.null(against)) statistics <- nested_statistic(f, nested_fibers(f, x, against)$larger)
    request <- read_request(statistics, target, 9999, sampler, NULL, control)
    plan <- make_plan(f, request)
    statistic_set <- new_statistic_set(plan$fiber, statistics)
    observed <- measure_set(plan$fiber, statistic_set, plan$state)[statistic_set$columns]
    estimate_tail(plan, statistics[[1]], observed, upper, request)
  })
}
