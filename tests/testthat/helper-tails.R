# The estimate of a tail, by way of the plan that a test would make.
tail_of <- function(x, model = NULL, ..., statistic = "pearson", target = "conditional",
                    upper = TRUE, sampler = "auto", against = NULL, control = fiber_control(),
                    planner = make_plan) {
  as_task(progress = FALSE, {
    f <- fiber(x, model, ...)
    statistics <- read_statistics(statistic, f)
    if (!is.null(against)) {
      pair <- nested_fibers(f, x, against)
      f <- pair$smaller
      statistics <- nested_statistics(f, pair$larger, NULL)
    }
    request <- read_request(statistics, target, 9999, sampler, NULL, control)
    plan <- planner(f, request)
    statistic_set <- new_statistic_set(plan$fiber, statistics, state = plan$state)
    observed <- statistic_set$observed[statistic_set$columns]
    estimate_tail(plan, statistics[[1]], observed, upper, request)
  })
}

expect_tail <- function(tail, p, most_error = 0.15) {
  testthat::expect_null(tail$doubt)
  testthat::expect_lte(tail$relative_se, most_error)
  testthat::expect_lte(abs(tail$log_p - log(p)), 4.5 * tail$relative_se + 1e-9)
}

expect_enumerated_tail <- function(..., upper = TRUE, planner = make_plan, most_error = 0.15) {
  exact <- fiber_gof(..., sampler = "enumerate", alternative = c("less", "greater")[1 + upper])
  expect_tail(tail_of(..., upper = upper, planner = planner), exact$p.value, most_error)
}

# Swaps, even on a network so small that a test would not choose them.
untuned_swap_plan <- function(f, request) {
  tuning <- tune_swaps(f, request)
  chain_plan(f, swap_engine(f, tuning, request$target), 1, state = tuning$state)
}
