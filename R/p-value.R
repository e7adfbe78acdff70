# P-values and their Monte Carlo errors, from the null values of one statistic.

# Wide enough for rounding error, and far below the statistic's own spread.
tie_tolerance <- function(null, observed, statistic) {
  if (identical(statistic, "probability")) return(1e-7 + 8 * .Machine$double.eps * abs(observed))
  some <- null[seq.int(1, length(null), length.out = min(500, length(null)))]
  scale <- max(
    abs(observed), if (is.character(statistic) || is.object(statistic)) 1 else mean(abs(some))
  )
  spread <- mean(abs(some - mean(some)))
  if (spread < 1e-9 * scale) 1e-9 * scale else max(1e-12 * scale, min(1e-9 * scale, 1e-5 * spread))
}

# `sample` has `weights` if it is an enumeration, and `lengths` if it is from a chain.
tail_estimate <- function(extreme, sample, time) {
  if (!is.null(sample$weights)) {
    return(c(p = if (all(extreme)) 1 else min(1, sum(sample$weights[extreme])), se = 0, hits = NA))
  }
  n <- length(extreme)
  hits <- sum(extreme)
  if (!is.null(sample$lengths)) {
    own_time <- autocorrelation_time(extreme, sample$lengths)
    # A few hits say little of their own autocorrelation.
    time <- max(1, own_time, if (min(hits, n - hits) < 30) time, na.rm = TRUE)
  }
  share <- (hits + 1) / (n + 2)
  c(p = (hits + 1) / (n + 1), se = sqrt(share * (1 - share) * time / n), hits = hits)
}

test_statistic <- function(null, observed, statistic, sample, alternative) {
  tolerance <- tie_tolerance(null, observed, statistic)
  constant <- max(max(null) - observed, observed - min(null)) <= tolerance
  time <- if (is.null(sample$lengths)) 1 else max(1, autocorrelation_time(null, sample$lengths))
  estimate <- function(extreme) tail_estimate(extreme, sample, time)
  upper <- if (alternative != "less") estimate(null >= observed - tolerance)
  lower <- if (alternative != "greater") estimate(null <= observed + tolerance)
  tail <- if (is.null(lower) || isTRUE(upper[["p"]] <= lower[["p"]])) upper else lower
  sides <- if (alternative == "two.sided") 2 else 1
  c(
    p.value = min(1, sides * tail[["p"]]), mc_se = if (constant) 0 else sides * tail[["se"]],
    ess = if (constant || !is.null(sample$weights)) NA else length(null) / time,
    hits = tail[["hits"]], constant = constant
  )
}

has_poisson_cells <- function(f) {
  !is_graph_fiber(f) && is.null(f$shape$graph) && !any(f$upper[f$free] == 1 | f$bounded)
}

asymptotic_p_value <- function(statistic, observed, f, request) {
  df <- attr(statistic, "df")
  if (is.character(statistic) && statistic %in% chi_squared_statistics) df <- f$df
  if (!isTRUE(df > 0) || request$target == "uniform" || !has_poisson_cells(f)) return(NA_real_)
  upper <- stats::pchisq(observed, df, lower.tail = FALSE)
  lower <- stats::pchisq(observed, df)
  switch(request$alternative, greater = upper, less = lower, two.sided = 2 * min(upper, lower))
}

# A matrix with a row for each statistic asked for, from the draws in `rows`.
test_statistics <- function(sample, request, rows = NULL) {
  t(vapply(seq_along(request$statistics), function(k) {
    column <- sample$gauge$columns[k]
    null <- if (is.null(rows)) sample$values[, column] else sample$values[rows, column]
    test_statistic(
      null, sample$observed[column], request$statistics[[k]], sample, request$alternative
    )
  }, c(p.value = 0, mc_se = 0, ess = 0, hits = 0, constant = 0)))
}
