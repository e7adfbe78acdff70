# The result of a test.

# The fit of a network is a dense matrix, so a result keeps only a small one.
most_fitted_vertices <- 500

new_result <- function(f, plan, sample, request, data_name) {
  labels <- names(request$statistics)
  n_replicates <- if (inherits(plan, "enumerated_plan")) 1 else request$control$replicates
  n <- nrow(sample$values) / n_replicates
  tests <- test_statistics(sample, request, n_replicates)
  if (n_replicates > 1) sample$values <- sample$values[seq_len(n), , drop = FALSE]
  mixing <- measure_mixing(plan, sample, tests)
  if (isTRUE(mixing$never_moved)) tests$mc_se[] <- NA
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
    parameter = c(df = attr(first, "df") %||% f$df), p.value = tests$p.value[1],
    method = method_words(f, request), data.name = data_name, alternative = request$alternative,
    tests = list2DF(list(
      statistic = labels, observed = observed, p.value = tests$p.value, mc_se = tests$mc_se,
      ess = tests$ess, p.asymptotic = ifelse(tests$constant, NA_real_, asymptotic)
    )),
    null = null$values, null_weights = null$weights, replicates = tests$replicates,
    expected = if (!isTRUE(f[["graph"]]$n > most_fitted_vertices)) shaped_values(f, "expected"),
    target = request$target,
    sampler = plan$sampler, diagnostics = diagnose(plan, sample, tests, mixing, labels),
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
