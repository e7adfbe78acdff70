#' Count the points that a raw policy finds
#'
#' Runs a policy as the paper does, taking every feasible step. Such a walk does not sample any
#' known law, so it never gives a p-value.
#'
#' @inheritParams fiber_train
#' @param f A fiber, or parts from [fiber_split()].
#' @param policy A policy from [fiber_train()], or `NULL` to train one (on each part).
#' @param n_steps A whole number of steps (on each part).
#' @return A `fiber_exploration`: a list whose `parts` is a data frame of the `steps`, the distinct
#'   `points`, and the shares of steps that were `feasible` and of moves `undone`. Parts vary
#'   independently, so together they give the product of their counts: `points`, and its logarithm
#'   `log10_points`, which does not overflow.
#' @examples
#' set.seed(1)
#' fiber_explore(fiber(band4), policy = NULL, n_steps = 2000, steps = 2000)
#' @export
fiber_explore <- function(f, policy = NULL, n_steps = 1e4, ..., control = fiber_control()) {
  n_steps <- check_whole(n_steps, "n_steps", 1, most_explored_steps)
  control <- override_control(control, list(...))
  if (is.character(policy)) {
    control <- override_control(control, list(policy = policy))
    policy <- NULL
  }
  fibers <- if (inherits(f, "fiber_split")) check_split(f)$fibers else list(check_fiber(f))
  rows <- as_task(lapply(fibers, explore_fiber, policy, n_steps, control), control$progress)
  parts <- as.data.frame(do.call(rbind, rows))
  found <- list(parts = parts, points = prod(parts$points), log10_points = sum(log10(parts$points)))
  structure(found, class = "fiber_exploration")
}

explore_fiber <- function(f, policy, n_steps, control) {
  f <- as_cell_fiber(f)
  if (!is.null(policy)) check_policy_suits(check_policy(policy), f)
  if (f$df == 0) return(c(steps = 0, points = 1, feasible = 0, undone = 0))
  setting <- learning_setting(f, policy$target %||% "uniform", policy$kind %||% control$policy)
  policy <- policy %||% train_policy(f, setting, NULL, control)
  if (policy$kind == "gaussian" && length(usable_moves(policy$basis, f$free)) == 0) {
    abort("model", "Every vector of `policy`'s basis touches a cell that is fixed here.")
  }
  setting$starts <- list(f$counts[f$free])
  run <- run_trainer(f, setting, policy, control, list(
    steps = n_steps, rate = 0, raw = TRUE, episode = n_steps + 1, most_work = unlimited_work,
    window = n_steps, n_traced = n_steps
  ))
  c(
    steps = n_steps, points = run$collapse[["distinct"]], feasible = run$history[3],
    undone = run$collapse[["undone"]] / max(1, run$collapse[["moves"]])
  )
}
