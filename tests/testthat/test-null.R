cells_of <- function(x) as.vector(x)
uneven <- by_rows(3, 5, 1, 0, 1, 3, 2, 0, 2, 4)

# By the definition, from points with these weights, of which the data are one.
max_statistic <- function(values, weights, observed, alternative) {
  means <- colSums(values * weights)
  spreads <- sqrt(colSums(sweep(values, 2, means)^2 * weights))
  signed <- switch(alternative, greater = identity, less = `-`, two.sided = abs)
  largest <- apply(signed(scale(values, means, spreads)), 1, max)
  own <- signed((observed - means) / spreads)
  list(mean = means, sd = spreads, p = vapply(own, function(z) sum(weights[largest > z - 1e-8]), 0))
}

test_that("an enumeration has exact moments and adjusted p-values", {
  points <- brute_fiber(uneven, margin_matrix(dim(uneven), list(1, 2)))
  masses <- point_masses(points)
  for (alternative in c("greater", "less", "two.sided")) {
    tests <- fiber_gof(uneven, statistic = cells_of, alternative = alternative)$tests
    truth <- max_statistic(t(points), masses / sum(masses), c(uneven), alternative)
    expect_equal(tests$null.mean, truth$mean)
    expect_equal(tests$null.sd, truth$sd)
    expect_equal(tests$z, (c(uneven) - truth$mean) / truth$sd)
    expect_equal(tests$p.adjusted, pmax(tests$p.value, truth$p))
  }
})

test_that("a sample's adjustment counts the data among the draws, and skips constant rows", {
  set.seed(1)
  statistic <- list(cells_of, total = function(x) sum(x / 7))
  for (alternative in c("greater", "less", "two.sided")) {
    fit <- fiber_gof(
      uneven, statistic = statistic, alternative = alternative, sampler = "direct", n_samples = 199
    )
    values <- rbind(c(uneven), fit$null[, 1:9])
    truth <- max_statistic(values, rep(1 / 200, 200), c(uneven), alternative)
    expect_equal(fit$tests$p.adjusted, pmax(fit$tests$p.value, c(unname(truth$p), 1)))
    expect_equal(fit$tests$null.sd, c(unname(apply(fit$null[, 1:9], 2, stats::sd)), 0))
    expect_identical(fit$tests$z[10], NA_real_)
  }
  one <- fiber_gof(uneven, sampler = "direct", n_samples = 1)$tests
  expect_identical(c(one$p.adjusted, one$null.sd), c(one$p.value, NA))
})

test_that("the familywise error holds with rare entries, on a chain that hardly moves", {
  skip_if_quick()
  set.seed(2)
  rows <- c(12, 5, 1, 1, 1)
  plan <- basis_plan(fiber(stats::r2dtable(1, rows, rows)[[1]]))
  request <- new_request(list(cells = cells_of), n = 19, control = fiber_control(threads = 1))
  least <- vapply(stats::r2dtable(500, rows, rows), function(x) {
    plan$state <- c(x)
    plan$thin <- 10
    sample <- drawn_sample(plan, request)
    summary <- summarise_null(core_tests(sample, request), sample$values)
    min(adjusted_p_values(test_statistics(sample, request)$p.value, summary))
  }, 0)
  for (level in c(0.05, 0.1, 0.25)) {
    expect_lte(sum(least <= level), stats::qbinom(0.999, 500, level))
  }
  expect_gt(mean(least <= 0.25), 0.05)
})

test_that("refined p-values pass the sample's floor, and need no sample", {
  set.seed(3)
  both <- c("pearson", "deviance")
  tests <- fiber_gof(sparse4, statistic = both, n_samples = 99, control = list(refine = TRUE))$tests
  expect_equal(log(tests$p.adjusted), log(2 * tests$p.value))
  tests <- fiber_gof(uneven, statistic = both, control = fiber_control(keep_null = FALSE))$tests
  expect_equal(tests$p.adjusted, 2 * tests$p.value)
  expect_true(all(is.na(tests[c("null.mean", "null.sd", "z")])))
})

test_that("tallies give what the whole sample would", {
  x <- matrix(c(9, 1, 0, 2, 1, 3), 12, 11)
  test <- function(...) {
    set.seed(4)
    fiber_gof(x, statistic = cells_of, n_samples = 299, ...)
  }
  kept <- test(alternative = "two.sided")
  with_constants(list(most_kept = c(numbers = 1000, columns = 5)), {
    tallied <- test(alternative = "two.sided")
    replicates <- test(control = fiber_control(replicates = 3))$replicates
  })
  expect_equal(tallied$tests, kept$tests)
  expect_equal(tallied$null, kept$null[, 1:5])
  expect_equal(tallied$cell_p_values, kept$cell_p_values)
  expect_equal(dim(replicates), c(3, 132))
})

test_that("tallies of a chain forget the data, in runs of any size", {
  skip_if_quick()
  set.seed(5)
  fit <- with_constants(
    list(most_kept = c(numbers = 1000, columns = 5), values_in_a_run = 1000),
    fiber_gof(diag(300, 6) + 1, statistic = cells_of, sampler = "walk", n_samples = 999)
  )
  expect_equal(fit$tests$null.mean[1:5], unname(colMeans(fit$null)))
  expect_lt(max(abs(fit$tests$null.mean - 51)), 1.2)
  spread <- sqrt(306 * (1 / 6) * (5 / 6) * 1530 / 1835) # hypergeometric
  expect_lt(max(abs(fit$tests$null.sd / spread - 1)), 0.15)
  expect_lt(max(fit$tests$p.value[c(diag(6)) == 1]), 0.01) # the nearest draws may tie
  expect_gt(min(fit$tests$ess), 200)
})
