# Printouts of fibers and results.

#' @export
print.fiber <- function(x, ...) {
  f <- check_fiber(x, "x")
  cat("Fiber of ", f$model, "\n", size_words(f), ", df ", format_count(f$df), "\n", sep = "")
  if (inherits(f, "table_fiber")) writeLines(strwrap(reading_words(f)))
  writeLines(as.character(f$notes))
  invisible(x)
}

size_words <- function(f) UseMethod("size_words")
#' @export
size_words.graph_fiber <- function(f) {
  paste(format_count(f$graph$n), "vertices,", format_count(length(f$graph$from)), "edges")
}
#' @export
size_words.cell_fiber <- function(f) {
  paste0(
    format_count(length(f$counts)), " cells (", format_count(length(f$free)), " free, ",
    format_count(sum(f$structural)), " structural zeros), total count ", format_count(sum(f$counts))
  )
}

#' @export
print.fiber_gof <- function(x, digits = getOption("digits"), ...) {
  f <- check_result(x)$fiber
  shown <- x[c("statistic", "parameter", "p.value", "method", "data.name")]
  if (x$alternative != "greater") shown$alternative <- x$alternative
  print(structure(shown, class = "htest"), digits = digits, ...)
  if (nrow(x$tests) > 1) {
    print(x$tests, digits = max(3, digits - 3), row.names = FALSE)
    cat("\n")
  }
  writeLines(strwrap(paste(reading_words(f), collapse = " ")))
  writeLines(strwrap(c(precision_words(x), x$diagnostics$notes)))
  invisible(x)
}

precision_words <- function(x) {
  if (x$sampler == "enumerate") {
    points <- x$diagnostics$points
    return(
      if (points > 1) paste("No Monte Carlo error: all", format_count(points), "points counted.")
    )
  }
  first <- x$tests[1, ]
  effective <- paste0(" (", format_count(round(first$ess)), " effective)")
  c(
    paste0(
      "Monte Carlo standard error ", format(first$mc_se, digits = 2), ", from ",
      format_count(nrow(x$null)), " ", x$sampler, " draws",
      if (x$sampler != "direct" && !is.na(first$ess)) effective, "."
    ),
    if (!is.null(x$replicates)) {
      quartiles <- format(stats::quantile(x$replicates[, 1], 1:3 / 4), digits = 3)
      paste0("Quartiles of ", nrow(x$replicates), " replicate p-values: ", toString(quartiles), ".")
    }
  )
}
