# The exact law of the total of `scores` given those of the columns of `given`, all of which are
# whole and not negative. `log_weights(i)` are those of row i's counts from 0 up.
plain_total_law <- function(given, scores, y, log_weights) {
  goal <- colSums(given * y)
  place <- cumprod(c(1, goal + 1))
  key <- 0
  weight <- 1
  for (i in seq_along(y)) {
    own <- exp(log_weights(i))
    count <- rep(seq_along(own) - 1, each = length(key))
    fits <- TRUE
    for (j in seq_along(goal)) {
      fits <- fits & key %/% place[j] %% (goal[j] + 1) + count * given[i, j] <= goal[j]
    }
    key <- (key + count * sum(place * c(given[i, ], scores[i])))[fits]
    weight <- as.vector(rowsum(outer(weight, own)[fits], key))
    key <- sort(unique(key))
  }
  last <- place[length(place)]
  kept <- key %% last == last - 1
  new_total_law(key[kept] %/% last - sum(scores * y), log(weight[kept]))
}

# A logistic problem without the coefficient of `scores`, and its exact law.
logistic_total <- function(given, scores, y, trials) {
  given <- cbind(rep(1, length(y)), given)
  trials <- rep_len(trials, length(y))
  design <- rbind(cbind(diag(length(y)), diag(length(y))), cbind(t(given), 0 * t(given)))
  f <- fiber(c(y, trials - y), design)
  exact <- plain_total_law(given, scores, y, function(i) lchoose(trials[i], 0:trials[i]))
  list(f = f, scores = c(scores, 0 * y)[f$free], exact = exact)
}

poisson_total <- function(given, scores, y, offset) {
  given <- cbind(rep(1, length(y)), given)
  f <- fiber(y, t(given), offset = offset)
  counts <- 0:sum(y)
  exact <- plain_total_law(given, scores, y, function(i) counts * offset[i] - lfactorial(counts))
  list(f = f, scores = scores[f$free], exact = exact)
}
