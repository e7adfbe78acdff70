# Improves on the p-values of a sample: exactly where a recursion reaches, and else far in the tail.

# A value for each statistic. `method` is "exact", "sample" or "tail", and `log_p` outlasts
# underflow. `hits` and `ess` are the sample's, and `doubts` say why a bound could not be improved.
# A sample adds the `summary` of its null.
new_tests <- function(observed, p_value, mc_se, method, constant, log_p = log(p_value),
                      p_sample = NA_real_, ess = NA_real_, hits = NA_real_, replicates = NULL) {
  n <- length(observed)
  list(
    observed = observed, p.value = p_value, mc_se = rep_len(mc_se, n), method = rep_len(method, n),
    constant = constant, log_p = log_p, p.sample = rep_len(p_sample, n), ess = rep_len(ess, n),
    hits = rep_len(hits, n), replicates = replicates, doubts = rep_len(NA_character_, n),
    relative_se = if (method == "exact") rep_len(0, n) else mc_se / p_value
  )
}

# "tail", TRUE or FALSE. One who says how to sample is taken to want the sample's own p-value.
read_refine <- function(control, asks_for_sample) {
  if (!is.null(control$refine)) return(control$refine)
  !(asks_for_sample || !is.null(control$precision) || control$replicates > 1)
}

# NULL unless every statistic has an exact p-value.
tests_without_sample <- function(f, request) {
  work <- exact_work[["usual"]] / length(request$statistics)
  log_p <- observed <- constant <- NULL
  for (k in seq_along(request$statistics)) {
    found <- exact_test(f, request$statistics[[k]], request, work)
    if (is.null(found)) return(NULL)
    log_p[k] <- found$log_p
    observed[k] <- found$observed
    constant[k] <- found$constant
  }
  new_tests(observed, exp(log_p), 0, "exact", constant, log_p)
}

tests_of_sample <- function(plan, sample, request, n_replicates) {
  found <- test_statistics(sample, request, n_replicates)
  if (!inherits(plan, "enumerated_plan")) {
    return(new_tests(
      sample$observed, found$p.value, found$mc_se, "sample", found$constant,
      p_sample = found$p.value, ess = found$ess, hits = found$hits, replicates = found$replicates
    ))
  }
  log_p <- log(found$p.value)
  for (k in which(found$p.value < least_plain_p)) {
    log_p[k] <- enumerated_log_tail(plan, sample$values[, k], sample$observed[k], request)
  }
  new_tests(sample$observed, found$p.value, 0, "exact", found$constant, log_p)
}

# For a tail whose weights underflow. So far out, it is the side of the likeliest point that tells.
enumerated_log_tail <- function(plan, values, observed, request) {
  side <- sign(observed - values[which.max(plan$log_weights)])
  log_weights <- plan$log_weights[side * (values - observed) >= -far_tie * abs(observed)]
  log_sum(log_weights) + log(n_tails(request))
}

n_tails <- function(request) if (request$alternative == "two.sided") 2 else 1

refine_tests <- function(tests, f, plan, sample, request) {
  is_rare <- tests$hits < few_hits & !is.na(tests$hits)
  work <- ifelse(is_rare, exact_work[["rare"]], exact_work[["usual"]]) / max(sample$owner)
  for (k in scalar_rows(sample$owner)) {
    if (isTRUE(request$refine)) {
      if (tests$method[k] == "exact") next
      guess <- if (is_rare[k]) 0 else tests$p.value[k]
      found <- exact_test(f, request$statistics[[sample$owner[k]]], request, work[k], guess)
      if (!is.null(found)) tests <- with_p_value(tests, k, "exact", found$log_p, 0)
      if (!is.null(found) || !is_rare[k]) next
    }
    if (!tests$constant[k]) tests <- with_tail(tests, k, plan, sample, request, is_rare[k])
  }
  tests
}

with_p_value <- function(tests, k, method, log_p, relative_se) {
  tests$method[k] <- method
  tests$log_p[k] <- log_p
  tests$p.value[k] <- exp(log_p)
  tests$relative_se[k] <- relative_se
  tests$mc_se[k] <- exp(log_p) * relative_se
  tests
}

# The cap keeps the level exact wherever the sample could have rejected (see the method vignette).
with_tail <- function(tests, k, plan, sample, request, is_rare) {
  is_upper <- switch(request$alternative,
    greater = TRUE,
    less = FALSE,
    two.sided = tests$observed[k] >= tests$summary$mean[k]
  )
  statistic <- request$statistics[[sample$owner[k]]]
  found <- estimate_tail(plan, statistic, tests$observed[k], is_upper, request)
  if (!is.null(found$doubt)) {
    tests$doubts[k] <- found$doubt
    return(tests)
  }
  cap <- if (is_rare) few_hits / (nrow(sample$values) + 1) else 1
  log_p <- min(0, min(found$log_p, log(cap)) + log(n_tails(request)))
  with_p_value(tests, k, "tail", log_p, found$relative_se)
}
