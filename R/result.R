# The result of a test.

new_result <- function(f, plan, sample, request, data_name) {
  labels <- names(request$statistics)
  n_replicates <- if (plan$sampler == "enumerate") 1 else request$control$replicates
  n <- nrow(sample$values) / n_replicates
  replicates <- if (n_replicates > 1) replicate_p_values(sample, request, n, n_replicates)
  if (n_replicates > 1) sample$values <- sample$values[seq_len(n), , drop = FALSE]
  tests <- test_statistics(sample, request)
  if (never_moved(plan, sample)) tests[, "mc_se"] <- NA
  observed <- sample$observed
  asymptotic <- mapply(
    asymptotic_p_value, request$statistics, observed, MoreArgs = list(f, request)
  )
  null <- sample["values"]
  if (plan$sampler == "enumerate") null <- distinct_values(sample$values, sample$weights)
  first <- request$statistics[[1]]
  symbol <- if (is_cell_statistic(first)) cell_statistics[[first]]
  result <- list(
    statistic = stats::setNames(observed[1], symbol %||% labels[1]),
    parameter = c(df = attr(first, "df") %||% f$df), p.value = tests[[1, "p.value"]],
    method = method_words(f, request), data.name = data_name, alternative = request$alternative,
    tests = data.frame(
      statistic = labels, observed = observed, tests[, c("p.value", "mc_se", "ess"), drop = FALSE],
      p.asymptotic = ifelse(tests[, "constant"] == 1, NA_real_, asymptotic), row.names = NULL
    ),
    null = null$values, null_weights = null$weights, replicates = replicates,
    expected = if (!is_graph_fiber(f) || f$graph$n <= 500) fitted(f), target = request$target,
    sampler = plan$sampler, diagnostics = diagnose(plan, sample, tests, labels),
    cell_p_values = cell_p_values(plan$fiber, sample, n), fiber = f, policy = plan$policy,
    format = format_version
  )
  structure(result, class = c("fiber_gof", "htest"))
}

check_result <- function(x) check_format(x, "the result")

replicate_p_values <- function(sample, request, n, n_replicates) {
  sample[c("lengths", "batches")] <- NULL # only the p-values are needed, not their errors
  p_values <- vapply(seq_len(n_replicates), function(k) {
    test_statistics(sample, request, n, (k - 1) * n)[, "p.value"]
  }, numeric(length(request$statistics)))
  matrix(p_values, n_replicates, byrow = TRUE, dimnames = list(NULL, names(request$statistics)))
}

method_words <- function(f, request) {
  larger <- attr(request$statistics[[1]], "against")
  paste0(
    "Exact conditional ", if (request$target == "uniform") "volume ", "test of ", f$model,
    if (!is.null(larger)) paste(" against", larger)
  )
}

#' @export
print.fiber_gof <- function(x, digits = getOption("digits"), ...) {
  check_result(x)
  shown <- x[c("statistic", "parameter", "p.value", "method", "data.name")]
  if (x$alternative != "greater") shown$alternative <- x$alternative
  print(structure(shown, class = "htest"), digits = digits, ...)
  if (nrow(x$tests) > 1) {
    print(x$tests, digits = max(3, digits - 3), row.names = FALSE)
    cat("\n")
  }
  writeLines(strwrap(paste(reading_words(x$fiber), collapse = " ")))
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
