# From the law of a coefficient's total to its estimate, interval and p-values (Cox and Snell 1989;
# Hirji, Tsiatis and Mehta 1989). The coefficient is in units of the total's whole scores.

# Chances, and distances from the mean, that differ by less than this share are tied.
law_tie <- 1e-7
# Of a root, as a share of the reciprocal of the law's range.
root_tolerance <- 1e-10

tilted_log_chances <- function(law, theta) {
  tilted <- law$log_chances + theta * law$gaps
  tilted - log_sum(tilted)
}

# `side` is 1 for the upper tail and -1 for the lower. The data's own total counts for `own`.
log_tail <- function(law, theta, side, own) {
  tilted <- tilted_log_chances(law, theta)
  log_sum(c(tilted[side * law$gaps > 0], tilted[law$gaps == 0] + log(own)))
}

rising_root <- function(rising, law) {
  step <- 1 / diff(range(law$gaps))
  stats::uniroot(rising, c(-step, step), extendInt = "upX", tol = root_tolerance * step)$root
}

# The coefficient at which a tail has this `chance`.
tail_root <- function(law, side, own, chance) {
  has_far_side <- any(side * law$gaps < 0)
  if (!has_far_side && chance <= own) return(-side * Inf)
  if (!any(side * law$gaps > 0) && chance >= own) return(side * Inf)
  rising_root(function(theta) side * (log_tail(law, theta, side, own) - log(chance)), law)
}

# 1 if no point has a larger total than the data, -1 if none has a smaller, and else 0.
edge_of <- function(law) any(law$gaps < 0) - any(law$gaps > 0)

# At an edge the likelihood has no maximum, and the estimate is the median-unbiased one.
law_estimate <- function(law) {
  edge <- edge_of(law)
  if (edge != 0) return(tail_root(law, edge, 1, 0.5))
  rising_root(function(theta) sum(law$gaps * exp(tilted_log_chances(law, theta))), law)
}

# The chance of a larger `size` than the data's, and a share `own` of that of an equal one.
ordered_p_value <- function(log_chances, size, observed, slack, own) {
  tied <- abs(size - observed) <= slack
  min(1, exp(log_sum(c(log_chances[!tied & size > observed], log_chances[tied] + log(own)))))
}

# `asked` holds the `level`, `alternative` and `mid_p` of fiber_coef(). The law has two totals or
# more. A doubled tail may exceed 1, so that its Monte Carlo error is not cut off with it.
infer_from_law <- function(law, asked) {
  own <- if (asked$mid_p) 0.5 else 1
  sides <- switch(asked$alternative, two.sided = c(1, -1), greater = 1, less = -1)
  outside <- (1 - asked$level) / length(sides)
  limit <- function(side) if (side %in% sides) tail_root(law, side, own, outside) else -side * Inf
  tails <- vapply(sides, function(side) log_tail(law, 0, side, own), 0)
  null <- tilted_log_chances(law, 0)
  distance <- abs(law$gaps - sum(law$gaps * exp(null)))
  at <- law$gaps == 0
  score_tie <- max(law_tie * max(1, distance[at]), law$score_tie)
  c(
    estimate = law_estimate(law), conf.low = limit(1), conf.high = limit(-1),
    p.value = length(sides) * exp(min(tails)),
    p.score = ordered_p_value(null, distance, distance[at], score_tie, own),
    p.probability = if (law$is_coarse) NA else ordered_p_value(null, -null, -null[at], law_tie, own)
  )
}

# `values` has a column for each part left out. A limit that is infinite in all has no error.
jackknife_errors <- function(values) {
  n <- ncol(values)
  errors <- sqrt((n - 1) / n * rowSums((values - rowMeans(values))^2))
  replace(errors, rowSums(is.infinite(values)) == n, 0)
}
