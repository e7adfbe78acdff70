# The definition of the p-value, against sums over a fiber that is listed by brute force.

counts <- by_rows(3, 2, 1, 1, 0, 3, 1, 1, 0, 2)
points <- brute_fiber(counts, margin_matrix(c(3, 3), 1:2))
# Whole numbers, so that ties are exact here.
trace_of <- function(x) sum(x[c(1, 5, 9)])

test_that("each tail counts its ties, under either target, and two sides double the smaller", {
  traces <- apply(points, 2, trace_of)
  for (target in c("conditional", "uniform")) {
    masses <- point_masses(points, target)
    tails <- c(greater = sum(masses[traces >= 7]), less = sum(masses[traces <= 7]))
    for (tail in c(names(tails), "two.sided")) {
      fit <- fiber_gof(counts, statistic = trace_of, target = target, alternative = tail)
      expect_identical(fit$sampler, "enumerate")
      expect_equal(fit$p.value, c(tails, two.sided = 2 * min(tails))[[tail]])
    }
  }
})

test_that("a sampled p-value counts the data among the draws", {
  skip_if_quick()
  set.seed(1)
  for (sampler in c("direct", "walk")) {
    for (tail in c("greater", "less")) {
      fit <- fiber_gof(
        counts, statistic = trace_of, sampler = sampler, n_samples = 999, alternative = tail
      )
      hits <- sum(if (tail == "greater") fit$null >= 7 else fit$null <= 7)
      expect_equal(fit$p.value, (1 + hits) / 1000)
    }
  }
})

test_that("values are tied if they differ by rounding, but not in the seventh digit", {
  masses <- point_masses(points)
  traces <- apply(points, 2, trace_of)
  p_value <- function(gap) {
    fiber_gof(counts, statistic = function(x) trace_of(x) * (1 + gap * x[4]))$p.value
  }
  expect_equal(p_value(1e-14), sum(masses[traces >= 7]))
  expect_equal(p_value(1e-7), sum(masses[traces > 7 | (traces == 7 & points[4, ] >= 1)]))
})

test_that("draws from an enumerated fiber have the target's law", {
  set.seed(2)
  for (target in c("conditional", "uniform")) {
    draws <- fiber_sample(fiber(counts), 2000, sampler = "enumerate", target = target)
    expect_law(as_columns(draws), points, point_masses(points, target), time = 1)
  }
})
