test_values <- function(values, observed, alternative = "greater", statistic = "pearson",
                        n_replicates = 1, ...) {
  values <- as.matrix(values)
  statistics <- stats::setNames(rep(list(statistic), ncol(values)), letters[seq_len(ncol(values))])
  colnames(values) <- names(statistics)
  request <- new_request(statistics, alternative = alternative)
  test_statistics(new_sample(values, NULL, observed, ...), request, n_replicates)
}

autoregression <- function(n, rho) as.double(stats::filter(stats::rnorm(n), rho, "recursive"))

test_that("the data count among the draws, and ties count in both tails", {
  values <- c(1, 2, 3, 3, 4, 5, 6, 7, 8)
  expect_equal(test_values(values, 3)[c("p.value", "hits")], list(p.value = 0.8, hits = 7))
  expect_equal(test_values(values, 3, "less")$p.value, 0.5)
  expect_equal(test_values(values, 9)[c("p.value", "hits")], list(p.value = 0.1, hits = 0))
  for (observed in c(1, 8)) {
    both <- test_values(values, observed, "two.sided")
    expect_equal(c(both$p.value, both$mc_se, both$ess), c(0.4, 2 * sqrt(2 * 9 / 11^2 / 9), 9))
  }
  expect_equal(test_values(values, 4, "two.sided")$p.value, 1)
})

test_that("enumerated points count by their weights", {
  weights <- c(0.1, 0.2, 0.3, 0.4)
  p <- function(...) test_values(c(1, 2, 3, 4), ..., weights = weights)$p.value
  expect_equal(c(p(2), p(2, "less"), p(2, "two.sided"), p(4, "two.sided")), c(0.9, 0.3, 0.6, 0.8))
  expect_identical(
    test_values(c(1, 2, 3, 4), 1, weights = weights * (1 - 1e-15))[1:5],
    list(p.value = 1, mc_se = 0, ess = NA_real_, hits = NA_real_, constant = FALSE)
  )
})

test_that("rounding error ties, and a real difference does not", {
  hits <- function(values, observed, ...) test_values(values, observed, "greater", ...)$hits
  expect_equal(hits(c(0, 5 - 1e-10, 5 - 1e-7, 10), 5), 2)
  expect_equal(hits(c(0, 5 - 5e-8, 5 - 2e-7, 10), 5, "probability"), 2)
  expect_equal(hits(c(0, 1e10 - 1e-5, 1e10 - 1e-4), 1e10, "probability"), 1)
  expect_equal(hits(1e8 + c(-10, -1e-2, -1e-5, 10), 1e8), 2)
  expect_equal(hits(1e-20 * c(1, 2, 3), 2e-20, identity), 2)
  expect_equal(hits(c(-1, -1e-16, 1), 0, identity), 2)
  expect_identical(
    test_values(7 + c(-1, 0, 1) * 1e-10, 7, lengths = 3)[1:5],
    list(p.value = 1, mc_se = 0, ess = NA_real_, hits = 3, constant = TRUE)
  )
})

test_that("each replicate of each statistic is read in place", {
  set.seed(1)
  values <- matrix(autoregression(3000, 0.5), ncol = 2)
  all <- test_values(values, c(0.5, -1), n_replicates = 3, lengths = c(300, 200))
  hits <- rowsum(1 * (values >= rep(c(0.5, -1), each = 1500)), rep(1:3, each = 500))
  expect_equal(all$replicates, matrix((hits + 1) / 501, 3, dimnames = list(NULL, c("a", "b"))))
  expect_identical(all[1:5], test_values(values[1:500, ], c(0.5, -1), lengths = c(300, 200))[1:5])
})

test_that("a chain's error follows the autocorrelation of its hits, unless they are few", {
  skip_if_quick()
  set.seed(4)
  draws <- autoregression(1.2e6, 0.5)
  long <- test_values(draws, 0, lengths = c(7e5 + 1, 5e5 - 1))
  expect_equal(1.2e6 / long$ess, 3, tolerance = 0.03)
  draws <- autoregression(500, 0.9)
  chain <- function(values, observed) test_values(values, observed, lengths = c(300, 200))
  error <- function(hits, ess) sqrt((hits + 1) * (501 - hits) / 502^2 / ess)
  marks <- as.double(draws >= 0.5)
  expect_equal(chain(draws, 0.5)$mc_se, error(sum(marks), chain(marks, 1)$ess))
  few <- chain(draws, max(draws))
  expect_equal(few$mc_se, error(1, few$ess))
  expect_identical(chain(rep(1, 500), 2)$ess, NA_real_)
  batches <- rep(list(rep(10, 1000)), 2)
  copies <- test_values(rep(stats::rnorm(2000), each = 10), 0, batches = batches)
  expect_equal(copies$ess, 2000, tolerance = 0.15)
})

test_that("values that are not numbers, and arms that do not fit, are refused", {
  expect_fault(test_values(c(1, NaN, 2), 1), "statistic")
  expect_fault(test_values(c(1, NaN, 2), 1, weights = rep(1 / 3, 3)), "statistic")
  expect_fault(test_values(c(1, 2, 3, NaN), 1, n_replicates = 2), "statistic")
  expect_fault(test_values(c(1, 2, 3), NaN), "statistic")
  expect_fault(test_values(c(1, 2, 3), 1, lengths = c(2, 2)), "format")
  expect_fault(test_values(c(1, 2, 3), 1, batches = list(c(2, 2))), "format")
  expect_fault(test_values(c(1, 2, 3), 1, weights = 1), "format")
  expect_fault(test_values(c(1, 2, 3), 1, n_replicates = 2), "format")
  expect_fault(test_values(c(1, 2, 3), c(1, 2)), "format")
})

mixing_of <- function(probe, pilot = NULL, values = probe, thin = 1) {
  plan <- structure(list(pilot = pilot, thin = thin), class = "chain_plan")
  sample <- new_sample(
    cbind(values), NULL, lengths = length(probe), watched = cbind(other = 0, probe1 = probe),
    observed_probe = 0
  )
  measure_mixing(plan, sample, test_values(values, 0, lengths = length(probe)))
}

test_that("the gap from the pilot is that of average ranks, with ties up to rounding", {
  set.seed(5)
  early <- round(stats::rnorm(300))
  late <- round(stats::rnorm(500, 0.5))
  ranks <- split(rank(c(early, late)), rep(1:2, c(300, 500)))
  shift <- abs(mean(ranks[[1]]) - mean(ranks[[2]])) / max(vapply(ranks, stats::sd, 0))
  pilot <- function(draws, time) {
    list(values = cbind(unseen = 1, probe1 = draws), times = c(unseen = 1, probe1 = time), thin = 2)
  }
  noisy <- late * (1 + 1e-14 * stats::rnorm(500))
  expect_equal(mixing_of(noisy, pilot(early, 6), thin = 4)$gap, shift / sqrt(6 / 300 + 3 / 500))
  expect_equal(mixing_of(late, pilot(early, NA), thin = 4)$gap, shift / sqrt(1 / 300 + 1 / 500))
  expect_equal(mixing_of(rep(3 + 1e-9, 50), pilot(rep(3, 50), NA))$gap, 0)
  expect_gt(mixing_of(rep(4, 50), pilot(rep(3, 50), NA))$gap, widest_pilot_gap)
})

test_that("a chain that stays or drifts is seen, and the way in from far data is forgiven", {
  skip_if_quick()
  set.seed(6)
  expect_true(mixing_of(numeric(20))$never_moved)
  expect_false(mixing_of(numeric(19))$never_moved)
  expect_false(mixing_of(c(numeric(20), 1))$never_moved)
  expect_identical(mixing_of(numeric(20))$ess, Inf)
  noise <- stats::rnorm(5000)
  drift <- cumsum(noise)
  expect_lt(mixing_of(noise, values = drift)$ess, 30)
  expect_equal(mixing_of(drift, values = noise)$ess, 4 * mixing_of(drift)$ess)
  expect_gt(mixing_of(noise, values = noise + 1000 * 0.97^(1:5000))$ess, 200)
})

test_that("autocorrelation times agree with theory", {
  set.seed(8)
  for (rho in c(0, 0.5, 0.98)) {
    ess <- test_values(autoregression(2e5, rho), 0, lengths = rep(50000L, 4))$ess
    expect_equal(2e5 / ess, (1 + rho) / (1 - rho), tolerance = 0.2)
  }
  expect_identical(test_values(rep(2, 10), 2, lengths = 10L)$ess, NA_real_)
})
