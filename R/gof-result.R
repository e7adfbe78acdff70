# The result of a test.

# The fit of a network is a dense matrix, so a result keeps only a small one.
most_fitted_vertices <- 500
# So is the table of all runs of a sequence.
most_fitted_runs <- most_fitted_vertices^2

# `drawn` holds the fields that describe the sample.
new_result <- function(f, request, data_name, tests, drawn, labels = names(request$statistics),
                       owner = seq_along(labels)) {
  first <- request$statistics[[1]]
  statistic <- tests$observed[1]
  names(statistic) <- c(statistic_symbol(first), labels)[1]
  asymptotic <- rep_len(NA_real_, length(labels))
  for (k in scalar_rows(owner)) {
    if (tests$constant[k]) next
    asked <- request$statistics[[owner[k]]]
    asymptotic[k] <- asymptotic_p_value(asked, tests$observed[k], f, request)
  }
  rows <- list(
    statistic = labels, observed = tests$observed, p.value = tests$p.value, mc_se = tests$mc_se,
    ess = tests$ess, p.asymptotic = asymptotic, method = tests$method, p.sample = tests$p.sample,
    log10.p = tests$log_p / log(10)
  )
  rows <- c(rows, null_columns(tests$observed, tests$p.value, tests$summary))
  attributes(rows) <- list(names = names(rows), class = "data.frame", row.names = seq_along(labels))
  fields <- unclass(f) # so that `$` looks for no method
  expected <- if (inherits(f, "table_fiber")) {
    as_shape(fields$expected, fields$shape)
  } else if (inherits(f, "sequence_fiber")) {
    if (run_table_size(f) <= most_fitted_runs) shaped_values(f, "expected")
  } else if (inherits(f, "pair_fiber") || fields$graph$n <= most_fitted_vertices) {
    shaped_values(f, "expected")
  }
  result <- list(
    statistic = statistic, parameter = c(df = c(attr(first, "df"), fields$df)[1]),
    p.value = tests$p.value[1], method = method_words(fields$model, request), data.name = data_name,
    alternative = request$alternative, tests = rows, null = drawn$null,
    null_weights = drawn$weights, replicates = tests$replicates,
    expected = expected, target = request$target,
    sampler = drawn$sampler, diagnostics = drawn$diagnostics, cell_p_values = drawn$cell_p_values,
    fiber = f, policy = drawn$policy, format = format_version
  )
  class(result) <- c("fiber_gof", "htest")
  result
}

new_drawn <- function(sampler, null, diagnostics, weights = NULL, cell_p_values = NULL,
                      policy = NULL) {
  list(
    sampler = sampler, null = null, weights = weights, diagnostics = diagnostics,
    cell_p_values = cell_p_values, policy = policy
  )
}

no_sample <- function(tests, request) {
  labels <- names(request$statistics)
  null <- numeric()
  attributes(null) <- list(dim = c(0L, length(labels)), dimnames = list(NULL, labels))
  new_drawn("none", null, new_diagnostics(tests, labels))
}

sampled_result <- function(f, plan, sample, request, data_name) {
  is_enumerated <- inherits(plan, "enumerated_plan")
  n_replicates <- if (is_enumerated) 1 else request$control$replicates
  n <- if (is.null(sample$tallied)) nrow(sample$values) / n_replicates else nrow(sample$values)
  tests <- tests_of_sample(plan, sample, request, n_replicates)
  sample <- first_replicate(sample, n)
  null <- sample$null %||% sample
  tests$summary <- sample$tallied$summary %||%
    summarise_null(core_tests(sample, request), sample$values, sample$weights, null$values)
  memory <- if (!is.null(sample$null)) compare_with_null(tests, sample, request)
  tests$ess <- memory$ess %||% tests$ess
  mixing <- measure_mixing(plan, sample, tests)
  if (!is.null(mixing)) mixing$doubts <- c(sample$doubt, memory$doubt)
  if (isTRUE(mixing$never_moved)) tests$mc_se[] <- tests$relative_se[] <- NA
  if (!isFALSE(request$refine)) tests <- refine_tests(tests, f, plan, sample, request)
  if (is_enumerated) null <- distinct_values(sample$values, sample$weights)
  # The plan may have the cells in an order of its own.
  cells <- if (inherits(f, "cell_fiber")) f else plan$fiber
  new_result(f, request, data_name, tests, new_drawn(
    plan$sampler, null$values, diagnose(plan, sample, tests, mixing, sample$labels),
    null$weights, cell_p_values(cells, sample, n), plan$policy
  ), sample$labels, sample$owner)
}

# Also the migration from format 1, which had no p-values but those of a sample or an enumeration,
# and from results that had no moments.
check_result <- function(x) {
  check_format(x, "the result")
  if (x$format < format_version) {
    x$fiber <- check_fiber(x$fiber, "the result's fiber")
    is_exact <- x$sampler == "enumerate"
    x$tests$method <- if (is_exact) "exact" else "sample"
    x$tests$p.sample <- if (is_exact) NA_real_ else x$tests$p.value
    x$tests$log10.p <- log10(x$tests$p.value)
  }
  if (is.null(x$tests$p.adjusted)) x$tests <- with_null_columns(x)
  x
}

with_null_columns <- function(x) {
  rows <- x$tests
  scales <- vapply(rows$statistic, statistic_scale, "", USE.NAMES = FALSE)
  tests <- new_core_tests(rows$observed, scales, x$alternative)
  summary <- if (x$sampler != "none") summarise_null(tests, x$null, x$null_weights)
  added <- null_columns(rows$observed, rows$p.value, summary)
  rows[names(added)] <- added
  rows
}

# The degrees of freedom of each row of a result's `tests`.
tests_df <- function(x) {
  labels <- x$tests$statistic
  n_own <- if (setequal(labels[1:2], nested_names)) 2 else 1
  c(rep(unname(x$parameter), n_own), rep(x$fiber$df, length(labels) - n_own))
}

method_words <- function(model, request) {
  larger <- attr(request$statistics[[1]], "against")
  if (!is.null(larger)) model <- paste(model, "against", larger)
  sprintf(
    "Exact conditional %stest of %s", if (request$target == "uniform") "volume " else "", model
  )
}

#' @rdname fiber_sample
#' @export
simulate.fiber_gof <- function(object, nsim = 1, seed = NULL, ..., target = object$target) {
  simulate(check_result(object)$fiber, nsim, seed, ..., target = target)
}
