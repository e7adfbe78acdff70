#' Random points of a fiber
#'
#' The points are exchangeable with the data if the model holds. Those from a chain are spaced to be
#' nearly independent.
#'
#' @inheritParams fiber_basis
#' @inheritParams fiber_gof
#' @param n,nsim A whole number of points.
#' @param ... For `fiber_sample()`, must be empty. `simulate()` passes them on.
#' @param object A fiber, or a result of [fiber_gof()].
#' @param seed `NULL`, or a number for [set.seed()] that holds for this call only.
#' @return A list of `n` tables or graphs in the shape of the data.
#' @examples
#' fiber_sample(fiber(sparse4), 2)
#' simulate(fiber(sparse4), nsim = 1, seed = 1, target = "uniform")
#' @export
fiber_sample <- function(f, n = 1, ..., target = c("conditional", "uniform"), sampler = "auto",
                         policy = NULL, control = fiber_control()) {
  check_no_dots(..., known = names(formals(fiber_sample)))
  check_fiber(f)
  n <- check_whole(n, "n")
  size <- if (is_graph_fiber(f)) 2 * length(f$graph$from) + f$graph$n else length(f$counts)
  check_limit(n * size, "numbers to return")
  control <- check_control(control)
  request <- read_request(f, list(), target, n, sampler, policy, control)
  request$control$replicates <- 1
  request[c("keep_points", "n")] <- list(TRUE, min(n, 200)) # the spacing of a small sample
  as_task(sample_points(f, n, request), control$progress)
}

sample_points <- function(f, n, request) {
  plan <- make_plan(f, request)
  if (plan$sampler == "enumerate") {
    chosen <- sample.int(length(plan$weights), n, replace = TRUE, prob = plan$weights)
    return(as_points(matrix(plan$points, ncol = length(plan$weights))[, chosen], n, plan$fiber))
  }
  warn_of_mixing(plan_doubts(plan))
  drawn <- draw_sample(plan, list(names = character()), n, request$control, keep_draws = TRUE)
  as_points(drawn$draws, n, plan$fiber)
}

#' @rdname fiber_sample
#' @importFrom stats simulate
#' @export
simulate.fiber <- function(object, nsim = 1, seed = NULL, ...) {
  if (!is.null(seed)) {
    stats::runif(1)
    before <- get(".Random.seed", globalenv())
    on.exit(assign(".Random.seed", before, globalenv()))
    set.seed(check_whole(seed, "seed", -.Machine$integer.max, .Machine$integer.max))
  }
  fiber_sample(object, nsim, ...)
}

#' @rdname fiber_sample
#' @export
simulate.fiber_gof <- function(object, nsim = 1, seed = NULL, ..., target = object$target) {
  simulate(check_result(object)$fiber, nsim, seed, ..., target = target)
}
