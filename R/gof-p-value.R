# P-values and their Monte Carlo errors, from the series of one statistic's null values.

# Wide enough for rounding error, and far below the statistic's own spread.
tie_tolerance <- function(null, observed, statistic) {
  if (identical(statistic, "probability")) return(1e-7 + 8 * .Machine$double.eps * abs(observed))
  some <- series_draws(null, floor(seq.int(1, null$n, length.out = min(500, null$n))))
  scale <- max(
    abs(observed), if (is.character(statistic) || is.object(statistic)) 1 else mean(abs(some))
  )
  spread <- mean(abs(some - mean(some)))
  if (spread < 1e-9 * scale) 1e-9 * scale else max(1e-12 * scale, min(1e-9 * scale, 1e-5 * spread))
}

# The chance of the range `extreme`. `weights` are those of an enumeration's points.
tail_estimate <- function(null, extreme, weights, time) {
  n <- null$n
  hits <- count_within(null, extreme)
  if (!is.null(weights)) {
    values <- series_draws(null)
    p <- if (hits == n) 1 else min(1, sum(weights[values >= extreme[1] & values <= extreme[2]]))
    return(c(p = p, se = 0, hits = NA))
  }
  if (!is.null(null$lengths)) {
    own_time <- autocorrelation_time(null, extreme)
    # A few hits say little of their own autocorrelation.
    time <- max(1, own_time, if (min(hits, n - hits) < 30) time, na.rm = TRUE)
  }
  share <- (hits + 1) / (n + 2)
  c(p = (hits + 1) / (n + 1), se = sqrt(share * (1 - share) * time / n), hits = hits)
}

test_statistic <- function(null, observed, statistic, weights, alternative) {
  ties <- observed + c(-1, 1) * tie_tolerance(null, observed, statistic)
  constant <- count_within(null, ties) == null$n
  time <- if (is.null(null$lengths)) 1 else max(1, autocorrelation_time(null))
  upper <- if (alternative != "less") tail_estimate(null, c(ties[1], Inf), weights, time)
  lower <- if (alternative != "greater") tail_estimate(null, c(-Inf, ties[2]), weights, time)
  tail <- if (is.null(lower) || isTRUE(upper[["p"]] <= lower[["p"]])) upper else lower
  sides <- if (alternative == "two.sided") 2 else 1
  c(
    p.value = min(1, sides * tail[["p"]]), mc_se = if (constant) 0 else sides * tail[["se"]],
    ess = if (constant || !is.null(weights)) NA else null$n / time,
    hits = tail[["hits"]], constant = constant
  )
}

has_poisson_cells <- function(f) {
  inherits(f, "table_fiber") && !any(f$upper[f$free] == 1 | f$bounded)
}

asymptotic_p_value <- function(statistic, observed, f, request) {
  df <- attr(statistic, "df")
  if (has_chi_squared_limit(statistic)) df <- f$df
  if (!isTRUE(df > 0) || request$target == "uniform" || !has_poisson_cells(f)) return(NA_real_)
  upper <- stats::pchisq(observed, df, lower.tail = FALSE)
  lower <- stats::pchisq(observed, df)
  switch(request$alternative, greater = upper, less = lower, two.sided = 2 * min(upper, lower))
}

# A matrix with a row for each statistic asked for, from `n` draws after the first `skip`.
test_statistics <- function(sample, request, n = nrow(sample$values), skip = 0) {
  t(vapply(seq_along(request$statistics), function(k) {
    first <- skip + (k - 1) * nrow(sample$values)
    null <- new_series(sample$values, sample$lengths, n, first, sample$batches)
    test_statistic(
      null, sample$observed[k], request$statistics[[k]], sample$weights, request$alternative
    )
  }, c(p.value = 0, mc_se = 0, ess = 0, hits = 0, constant = 0)))
}
