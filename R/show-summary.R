#' Where a model fails
#'
#' `summary()` lists the cells that lie furthest from their null distribution. A cell's `residual`
#' is its distance from the fit in approximate conditional standard deviations (the adjusted
#' residual). Its `p.adjusted` is the share of the test's own sample in which any cell lies as far
#' out, which controls the family-wise error under the model. Networks sampled by swaps have no
#' such list.
#'
#' @param object A result of [fiber_gof()], or a fiber.
#' @param type `"pearson"`, `"deviance"`, `"response"` or `"adjusted"`.
#' @param n A whole number: how many cells to list.
#' @param ... Must be empty.
#' @return `fitted()` and `residuals()` give numbers in the shape of the data, which for a network
#'   is its adjacency matrix, and for a sequence its table of runs. Fixed cells have residual 0.
#'   `summary()` gives a list whose `tests` and `cells` are data frames.
#' @examples
#' set.seed(1)
#' test <- fiber_gof(margin.table(HairEyeColor, 1:2))
#' summary(test)
#' round(residuals(test), 1)
#' @export
summary.fiber_gof <- function(object, n = 6, ...) {
  check_no_dots(..., known = "n")
  object <- check_result(object)
  cells <- NULL
  if (!is.null(object$cell_p_values)) {
    f <- residual_fiber(object$fiber)
    residual <- standardised_residuals(f)
    top <- utils::head(order(-abs(residual)), check_whole(n, "n", 0))
    at <- f$free[top]
    cells <- data.frame(
      cell = cell_names(f, at), observed = f$counts[at], expected = f$expected[at],
      residual = residual[top], p.adjusted = object$cell_p_values[top]
    )
  }
  fields <- c(
    object[c("method", "data.name", "parameter", "alternative", "tests")], list(cells = cells)
  )
  reading <- paste(reading_words(object$fiber), collapse = " ")
  fields$notes <- c(
    reading, precision_words(object), object$diagnostics$notes, other_tail_note(object)
  )
  structure(fields, class = "summary.fiber_gof")
}

#' @export
print.summary.fiber_gof <- function(x, digits = 4, ...) {
  writeLines(strwrap(x$method))
  cat("data: ", x$data.name, ", df = ", x$parameter, "\n\n", sep = "")
  print_tests(x$tests, x$alternative %||% "greater", digits)
  if (NROW(x$cells) > 0) {
    cat("\nCells furthest from the model, with p-values adjusted for all cells:\n")
    print(x$cells, digits = digits, row.names = FALSE)
  }
  writeLines(c("", strwrap(x$notes)))
  invisible(x)
}

#' @rdname summary.fiber_gof
#' @importFrom stats fitted
#' @export
fitted.fiber <- function(object, ...) {
  check_no_dots(...)
  shaped_values(check_fiber(object, "object"), "expected")
}

#' @rdname summary.fiber_gof
#' @export
fitted.fiber_gof <- function(object, ...) fitted(check_result(object)$fiber, ...)

#' @rdname summary.fiber_gof
#' @importFrom stats residuals
#' @export
residuals.fiber <- function(object, type = c("pearson", "deviance", "response", "adjusted"), ...) {
  check_no_dots(..., known = "type")
  type <- check_choice(type, "type", c("pearson", "deviance", "response", "adjusted"))
  f <- check_fiber(object, "object")
  if (type == "adjusted") return(shaped_values(residual_fiber(f), "adjusted"))
  mean <- shaped_values(f, "expected")
  counts <- shaped_values(f, "counts")
  binary <- shaped_values(f, "binary")
  gap <- counts - mean
  half_deviance <- function(x, m) ifelse(x > 0, x * log(x / m), 0) - (x - m)
  failures <- function() half_deviance(binary * (1 - counts), binary * (1 - mean))
  scaled <- switch(type,
    response = gap,
    pearson = gap / sqrt(mean),
    deviance = sign(gap) * sqrt(2 * pmax(0, half_deviance(counts, mean) + failures()))
  )
  replace(scaled, gap == 0, 0)
}

#' @rdname summary.fiber_gof
#' @export
residuals.fiber_gof <- function(object, ...) residuals(check_result(object)$fiber, ...)
