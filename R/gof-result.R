# The result of a test.

# The fit of a network is a dense matrix, so a result keeps only a small one.
most_fitted_vertices <- 500

new_result <- function(f, plan, sample, request, data_name) {
  labels <- names(request$statistics)
  n_replicates <- if (inherits(plan, "enumerated_plan")) 1 else request$control$replicates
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
  if (inherits(plan, "enumerated_plan")) null <- distinct_values(sample$values, sample$weights)
  first <- request$statistics[[1]]
  symbol <- statistic_symbol(first)
  result <- list(
    statistic = stats::setNames(observed[1], symbol %||% labels[1]),
    parameter = c(df = attr(first, "df") %||% f$df), p.value = tests[[1, "p.value"]],
    method = method_words(f, request), data.name = data_name, alternative = request$alternative,
    tests = data.frame(
      statistic = labels, observed = observed, tests[, c("p.value", "mc_se", "ess"), drop = FALSE],
      p.asymptotic = ifelse(tests[, "constant"] == 1, NA_real_, asymptotic), row.names = NULL
    ),
    null = null$values, null_weights = null$weights, replicates = replicates,
    expected = if (!isTRUE(f[["graph"]]$n > most_fitted_vertices)) shaped_values(f, "expected"),
    target = request$target,
    sampler = plan$sampler, diagnostics = diagnose(plan, sample, tests, labels),
    cell_p_values = cell_p_values(plan$fiber, sample, n), fiber = f, policy = plan$policy,
    format = format_version
  )
  structure(result, class = c("fiber_gof", "htest"))
}

check_result <- function(x) {
  check_format(x, "the result")
  if (x$format < format_version) x$fiber <- check_fiber(x$fiber, "the result's fiber")
  x
}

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

#' @rdname fiber_sample
#' @export
simulate.fiber_gof <- function(object, nsim = 1, seed = NULL, ..., target = object$target) {
  simulate(check_result(object)$fiber, nsim, seed, ..., target = target)
}
