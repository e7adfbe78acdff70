# 0/1 matrices with fixed margins, on one thread and in CPU time. Needs backbone, coda and vegan.
source("common.R")
utils::data("sipoo", "BCI", package = "vegan")
one_thread <- fiber_control(threads = 1, refine = FALSE)

# The mean time of as many runs as fill these `seconds`, and the last run's value.
cpu_timed <- function(run, seconds = 0.1) {
  gc()
  used <- function() sum(proc.time()[1:2])
  start <- used()
  for (k in 1:1000) {
    value <- run()
    if (used() - start >= seconds) break
  }
  list(value = value, seconds = (used() - start) / k)
}

# A full collection of R's garbage can cost as much as a run on a large sparse matrix, and falls in
# some runs only. So every tool repeats those runs, and pays for its share.
timing_seconds <- function(x) if (mean(x) > 0.1) 0.1 else if (length(x) > 1e6) 3 else 1

rasch_matrix <- function(n, m, level) {
  odds <- level + outer(stats::rnorm(n), stats::rnorm(m, sd = 0.5), "+")
  matrix(stats::rbinom(n * m, 1, stats::plogis(odds)), n)
}

# The share of draws that are effective, (1 - r) / (1 + r), where r is the correlation of a cell
# with itself in the next draw, pooled over cells. The cells in which two draws differ measure it
# well even in a short run: r is 1 less their number for neighbours over that for distant draws.
effective_share <- function(draw, n) {
  differing <- function(lag) {
    first <- unique(round(seq(1, n - lag, length.out = min(300, n / 5))))
    mean(vapply(first, function(k) sum(draw(k) != draw(k + lag)), 0))
  }
  r <- max(0, 1 - differing(1) / differing(ceiling(0.7 * n)))
  (1 - r) / (1 + r)
}

# Each gives effective draws a second. `x` has the side that a peer trades as its rows.
fibergof_rate <- function(x, n) {
  draw <- function() fiber_sample(fiber(x, "rasch"), n, control = one_thread)
  run <- cpu_timed(draw, timing_seconds(x))
  n * effective_share(function(k) run$value[[k]], n) / run$seconds
}

vegan_rate <- function(x, n, thin) {
  draw <- function() stats::simulate(vegan::nullmodel(x, "curveball"), n, thin = thin)
  run <- cpu_timed(draw, timing_seconds(x))
  n * effective_share(function(k) run$value[, , k], n) / run$seconds
}

# fastball() turns a matrix into lists and back at each call. It is spared half of that here, by
# running its compiled trades as one chain and building each matrix in a single assignment.
fastball_rate <- function(x, n, thin) {
  run <- cpu_timed(function() {
    rows <- apply(x == 1, 1, which, simplify = FALSE)
    row_of <- rep(seq_along(rows), lengths(rows)) - nrow(x)
    lapply(seq_len(n), function(k) {
      rows <<- backbone:::fastball_cpp(rows, thin)
      drawn <- matrix(0L, nrow(x), ncol(x))
      drawn[row_of + nrow(x) * unlist(rows, use.names = FALSE)] <- 1L
      drawn
    })
  }, timing_seconds(x))
  n * effective_share(function(k) run$value[[k]], n) / run$seconds
}

# Doubles the trades between draws until the rate falls, on either side, and gives a function that
# times the best of these. On the largest matrices, to save time, only the shorter side is tried.
at_best_spacing <- function(rate, x, n) {
  best <- list(rate = 0)
  for (side in if (length(x) > 1e6) list(t(x)) else list(x, t(x))) {
    last <- 0
    for (thin in nrow(side) * 2^(0:5)) {
      found <- rate(side, n, thin)
      if (found > best$rate) best <- list(rate = found, x = side, thin = thin)
      if (found < last) break
      last <- found
    }
  }
  function() rate(best$x, n, best$thin)
}

# The tools take turns, so that a slow spell of the machine falls on all of them.
n_rounds <- 5

draws <- rows_of(list(
  "13 x 17" = list(rasch_matrix(13, 17, 0.2), 9999),
  "Sipoo birds, 18 x 50" = list(1L * (as.matrix(sipoo) > 0), 9999),
  "BCI trees, 50 x 225" = list(1L * (as.matrix(BCI) > 0), 999),
  "1,000 x 200, sparse" = list(rasch_matrix(1000, 200, -4), 99),
  "1,000 x 200, dense" = list(rasch_matrix(1000, 200, 0), 99),
  "17,000 x 400, sparse" = list(rasch_matrix(17000, 400, -5), 15),
  "17,000 x 400, dense" = list(rasch_matrix(17000, 400, 0), 15)
), function(case) {
  x <- case[[1]]
  n <- case[[2]]
  fibergof_rate(x, n) # pays for growing R's heap
  tools <- list(
    function() fibergof_rate(x, n), at_best_spacing(vegan_rate, x, n),
    at_best_spacing(fastball_rate, x, n)
  )
  rounds <- replicate(n_rounds, vapply(tools, function(rate) rate(), 0))
  rates <- apply(rounds, 1, stats::median)
  list(
    ones_percent = 100 * mean(x), draws = as.integer(n), fibergof = rates[1], vegan = rates[2],
    fastball = rates[3], over_vegan = rates[1] / rates[2], over_fastball = rates[1] / rates[3],
    worst_round = min(rounds[1, ] / pmax(rounds[2, ], rounds[3, ]))
  )
})
publish(draws, "matrices")

# A whole test. vegan's C-score compares columns, and ours rows.
analysis <- function(case) {
  x <- 1L * (as.matrix(case[[1]]) > 0)
  n <- case[[3]]
  peer_statistic <- switch(case[[2]],
    "c-score" = function(x) vegan::nestedchecker(x)$C.score,
    "nodf" = function(x) vegan::nestednodf(x)$statistic[["NODF"]]
  )
  ours <- cpu_timed(function() {
    fiber_gof(t(x), "rasch", statistic = case[[2]], n_samples = n, control = one_thread)
  })
  peer <- cpu_timed(function() {
    vegan::oecosimu(x, peer_statistic, "curveball", n, thin = 5 * nrow(x), burnin = 50 * nrow(x))
  })
  stopifnot(all.equal(ours$value$statistic, peer$value$statistic, check.attributes = FALSE))
  effective <- function(values) min(n, coda::effectiveSize(as.vector(values)))
  sizes <- c(effective(ours$value$null), effective(peer$value$oecosimu$simulated))
  list(
    draws = as.integer(n), seconds = ours$seconds, effective = sizes[1],
    peer_seconds = peer$seconds, peer_effective = sizes[2],
    ratio = sizes[1] / ours$seconds / (sizes[2] / peer$seconds)
  )
}
publish(rows_of(list(
  "Sipoo, C-score" = list(sipoo, "c-score", 999), "Sipoo, NODF" = list(sipoo, "nodf", 999),
  "BCI, C-score" = list(BCI, "c-score", 999), "BCI, NODF" = list(BCI, "nodf", 99)
), analysis), "matrix-analyses")
