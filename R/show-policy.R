# Printouts of policies, splits and explorations.

#' @export
print.fiber_policy <- function(x, ...) {
  check_policy(x)
  writeLines(strwrap(paste0(
    "A ", sub("gaussian", "Gaussian", x$kind), " policy for ", x$model, ", trained for ",
    counted(x$steps, "step"), " with the ", x$control$reward, " reward. It has ",
    counted(length(x$weights), "weight"), " and has kept ", format_count(sparse_ncol(x$moves)),
    " moves."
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

#' @export
print.fiber_split <- function(x, ...) {
  writeLines(strwrap(paste0(
    "A graph of ", format_count(x$graph$n), " vertices, split by ", x$method, " into ",
    counted(length(x$fibers), "part"), " that can change, with ",
    format_count(sum(lengths(x$vertices))), " vertices in all."
  )))
  invisible(x)
}

#' @export
print.fiber_exploration <- function(x, ...) {
  steps <- format_count(sum(x$parts$steps))
  if (nrow(x$parts) == 1) {
    cat(format_count(x$points), " distinct points in ", steps, " steps\n", sep = "")
  } else {
    cat(
      format_count(sum(x$parts$points)), " distinct points on ", nrow(x$parts), " parts in ", steps,
      " steps, which combine into 10^", round(x$log10_points, 1), " graphs\n",
      sep = ""
    )
  }
  shares <- round(100 * colMeans(x$parts[c("feasible", "undone")]))
  cat(shares[1], "% of steps feasible, ", shares[2], "% of moves undone by the next\n", sep = "")
  if (!is.null(x[["best_cost"]])) {
    costs <- format(c(x$best_cost, x$data_cost), trim = TRUE)
    cat("Lowest cost found: ", costs[1], " (the data's is ", costs[2], ")\n", sep = "")
  }
  invisible(x)
}
