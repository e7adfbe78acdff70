two_sided <- list(level = 0.95, alternative = "two.sided", mid_p = FALSE)

# A fiber without the coefficient of `scores`, and the exact law of their total.
total_problem <- function(f, scores) {
  list(f = f, scores = scores[f$free], exact = exact_total_law(f, scores[f$free], 1e10))
}

logistic_total <- function(given, scores, y, trials) {
  given <- rbind(rep(1, length(y)), given)
  design <- rbind(cbind(diag(length(y)), diag(length(y))), cbind(given, 0 * given))
  total_problem(fiber(c(y, trials - y), design), c(scores, 0 * y))
}

poisson_total <- function(given, scores, y, offset) {
  total_problem(fiber(y, rbind(1, given), offset = offset), scores)
}

sampled_law <- function(problem, ..., n_samples = 5000) {
  control <- fiber_control(...)
  as_task(sampled_total_law(problem$f, problem$scores, two_sided, control, n_samples), FALSE)
}

# The estimate, limits and p-value lie within four of their errors, which are small.
expect_near_exact <- function(problem) {
  law <- sampled_law(problem)
  infer <- function(chances) {
    infer_from_law(replace(law, "log_chances", list(chances)), two_sided)[1:4]
  }
  exact <- infer_from_law(problem$exact, two_sided)[1:4]
  found <- infer(law$log_chances)
  errors <- jackknife_errors(apply(law$replicates, 2, infer))
  testthat::expect_true(all(found == exact | abs(found - exact) <= 4 * errors))
  testthat::expect_lt(errors[["p.value"]], 0.3 * exact[["p.value"]])
  testthat::expect_identical(law$doubts, character())
  invisible(law)
}

dose_problem <- function(slope) {
  dose <- rep(0:4, 6)
  logistic_total(rep(0:5, each = 5), dose, stats::rbinom(30, 4, plogis(slope * (dose - 2))), 4)
}

test_that("a sampled law agrees with the exact one, far out in the tail too", {
  skip_if_quick()
  set.seed(1)
  expect_near_exact(dose_problem(0.2))
  strong <- dose_problem(1.5)
  expect_lt(infer_from_law(strong$exact, two_sided)[["p.value"]], 1e-10)
  expect_near_exact(strong)
  offset <- stats::rnorm(14, 1, 0.5)
  expect_near_exact(poisson_total(rep(0:6, 2), rep(0:1, 7), stats::rpois(14, exp(offset)), offset))
})

test_that("separated data are found to be at the edge", {
  skip_if_quick()
  set.seed(2)
  exposed <- rep(c(1, 0, 0, 0, 0), 6)
  y <- pmax(2 * exposed, stats::rbinom(30, 2, 0.4))
  law <- expect_near_exact(logistic_total(rep(0:5, each = 5), exposed, y, 2))
  expect_equal(edge_of(law), 1)
})

test_that("a total with very many values has good tails, and no rank by probability", {
  skip_if_quick()
  set.seed(3)
  law <- expect_near_exact(logistic_total(NULL, sample(0:1500, 22), rep(0:1, 11), 1))
  expect_identical(infer_from_law(law, two_sided)[["p.probability"]], NA_real_)
})

test_that("a small fiber gives the exact law, and a constant total one gap", {
  small <- logistic_total(c(0, 1, 2, 0, 1, 2), c(0, 0, 1, 1, 2, 4), c(0, 1, 1, 2, 1, 3), 3)
  law <- sampled_law(small)
  expect_null(law$replicates)
  expect_equal(infer_from_law(law, two_sided), infer_from_law(small$exact, two_sided))
  expect_identical(sampled_law(replace(small, "scores", list(small$scores * 0 + 1)))$gaps, 0)
})

test_that("an edge that only whole numbers make is proved", {
  f <- fiber(c(0, 1, 1, 0), rbind(1, c(0, 2, 3, 7)))
  expect_equal(gap_beyond(f, c(1, 0, 0, 0), 1), 0)
  f <- fiber(c(0, 1, 1, 0), rbind(1, c(0, 2, 3, 5)))
  expect_equal(gap_beyond(f, c(1, 0, 0, 0), 1), 1)
})

test_that("a seed fixes the law on any number of threads, and a precision is met", {
  skip_if_quick()
  set.seed(4)
  problem <- dose_problem(0.1)
  laws <- lapply(1:2, function(threads) {
    set.seed(5)
    sampled_law(problem, threads = threads, precision = 0.003)
  })
  expect_identical(laws[[1]], laws[[2]])
  expect_lte(p_value_error(laws[[1]], two_sided), 0.003)
})
