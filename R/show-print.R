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
size_words.sequence_fiber <- function(f) {
  paste0(sequence_words(f), ", ", counted(length(f$counts), "possible run"))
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
  result <- check_result(x)
  writeLines(c("", strwrap(result$method, prefix = "\t"), "", paste("data: ", result$data.name)))
  writeLines(strwrap(headline(result, digits)))
  if (result$alternative != "greater") {
    writeLines(paste("alternative hypothesis:", result$alternative))
  }
  cat("\n")
  if (nrow(result$tests) > 1) {
    print_tests(result$tests, result$alternative, max(3, digits - 3))
    cat("\n")
  }
  writeLines(strwrap(paste(reading_words(result$fiber), collapse = " ")))
  writeLines(strwrap(c(precision_words(result), result$diagnostics$notes, other_tail_note(result))))
  invisible(x)
}

# The first of many statistics is of no more interest than the others.
headline <- function(x, digits) {
  if (nrow(x$tests) > most_printed_rows) {
    smallest <- format(min(x$tests$p.adjusted), digits = max(1, digits - 3))
    return(paste(format_count(nrow(x$tests)), "statistics, smallest adjusted p-value =", smallest))
  }
  paste0(
    names(x$statistic), " = ", format(x$statistic, digits = max(1, digits - 2)), ", df = ",
    x$parameter, ", p-value ", p_value_words(x, 1, max(1, digits - 3))
  )
}

# "= 0.03", or "< 1e-04" for a bound. An estimate gets only the digits that it can mean.
p_value_words <- function(x, k, digits) {
  method <- x$tests$method[k]
  sign <- if (method == "sample" && x$diagnostics$bound[k]) "<" else "="
  if (method == "tail") digits <- min(digits, 2)
  p <- x$tests$p.value[k]
  if (p >= least_plain_p) return(paste(sign, format(p, digits = digits)))
  exponent <- floor(x$tests$log10.p[k])
  mantissa <- format(10^(x$tests$log10.p[k] - exponent), digits = digits)
  paste0(sign, " ", mantissa, "e", format(exponent, scientific = FALSE))
}

precision_words <- function(x) {
  first <- x$tests[1, ]
  points <- x$diagnostics$points
  if (first$method == "sample") return(sample_words(x, first))
  if (first$method == "tail") {
    share <- round(100 * x$diagnostics$relative_se[[1]])
    return(paste0("Estimated far in the tail, with a Monte Carlo standard error of ", share, "%."))
  }
  if (is.na(points)) return("No Monte Carlo error: summed over the whole fiber by a recursion.")
  if (points > 1) paste("No Monte Carlo error: all", format_count(points), "points counted.")
}

sample_words <- function(x, first) {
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
