# What users do with a trained policy.

check_policy <- function(policy) check_sealed(policy, "policy", "fiber_policy", "fiber_train")

check_policy_suits <- function(policy, f) {
  suits <- if (is.null(policy[["design"]])) {
    !is.null(f$shape$graph) && identical(policy$network, network_kind(f$shape$graph))
  } else {
    same_model(policy$design, f$design)
  }
  if (!suits) {
    abort(
      "model", "`policy` was trained for another model or other cells: ", policy$model, " on ",
      format_count(policy$moves$nrow), " cells. This is ", f$model, " on ",
      format_count(length(f$counts)), "."
    )
  }
  policy
}

same_model <- function(one, other) {
  within <- function(a, b) first_outside_kernel(a, kernel_basis(b)) == 0
  identical(one, other) ||
    (sparse_ncol(one) == sparse_ncol(other) && within(one, other) && within(other, one))
}

#' @rdname fiber_train
#' @export
fiber_moves <- function(policy, sparse = FALSE) export_moves(check_policy(policy)$moves, sparse)

#' @export
print.fiber_policy <- function(x, ...) {
  check_policy(x)
  writeLines(strwrap(paste0(
    "A ", x$kind, " policy for ", x$model, ", trained for ", format_count(x$steps),
    " steps with the ", x$control$reward, " reward. It has ", format_count(length(x$weights)),
    " weights and has kept ", format_count(sparse_ncol(x$moves)), " moves."
  )))
  invisible(x)
}

#' @export
summary.fiber_policy <- function(object, ...) {
  check_no_dots(...)
  history <- check_policy(object)$history
  tenth <- ceiling(nrow(history) / 10)
  ends <- lapply(list(first = utils::head, last = utils::tail), function(end) {
    colMeans(end(history[-1], tenth))
  })
  collapse <- as.list(object$collapse)
  fields <- list(
    policy = object, progress = do.call(rbind, ends), last_steps = collapse$steps,
    distinct_states = collapse$distinct, undone = collapse$undone / collapse$moves
  )
  structure(fields, class = "summary.fiber_policy")
}

#' @export
print.summary.fiber_policy <- function(x, ...) {
  print(x$policy)
  if (x$last_steps == 0) return(invisible(x))
  cat("\nMeans over the first and last tenth of training:\n")
  print(x$progress, digits = 3)
  cat(
    "\nIn the last ", format_count(x$last_steps), " steps: ", format_count(x$distinct_states),
    " distinct states; ", if (is.nan(x$undone)) 0 else round(100 * x$undone),
    "% of moves undone by the next.\n",
    sep = ""
  )
  invisible(x)
}
