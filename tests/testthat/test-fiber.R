test_that("the fit and df agree with glm() on random models with offsets and structural zeros", {
  set.seed(1)
  cells <- expand.grid(a = gl(3, 1), b = gl(4, 1), c = gl(2, 1))
  models <- list(
    n ~ a + b + c, n ~ (a + b + c)^2, n ~ a * c + b + I(as.numeric(a) * as.numeric(b) / 2),
    n ~ a + b:c + offset(exposure), n ~ a * as.numeric(b) + c, n ~ 0 + a + a:b
  )
  for (model in models) {
    data <- cbind(cells, n = 1 + stats::rpois(24, 5), exposure = stats::rnorm(24))[-sample(24, 2), ]
    reference <- stats::glm(model, stats::poisson, data, control = list(epsilon = 1e-12))
    f <- fiber(model, data = data)
    expect_equal(fitted(f), fitted(reference), tolerance = 1e-8)
    expect_equal(f$df, reference$df.residual)
    for (type in c("pearson", "deviance", "response")) {
      expect_equal(residuals(f, type), residuals(reference, type), tolerance = 1e-5)
    }
  }
})

test_that("cells that no margin shows to be fixed are found", {
  # Haberman's table: every margin is positive, yet no maximum likelihood estimate exists.
  haberman <- array(c(0, 3, 2, 4, 5, 1, 2, 0), c(2, 2, 2))
  expect_equal(fiber(haberman, "no-three-way")$df, 0)
  expect_equal(fitted(fiber(haberman, "no-three-way")), haberman)
  expect_equal(fiber(nber, "no-three-way", structural_zeros = nber == 0)$df, 26)
})

test_that("the free cells are those that vary, on random tables whose polytopes are integral", {
  skip_if_quick()
  set.seed(2)
  design <- margin_matrix(c(3, 4), 1:2)
  for (trial in 1:30) {
    upper <- sample(0:2, 12, TRUE, c(1, 2, 1))
    counts <- matrix(stats::rbinom(12, upper, 0.5), 3)
    points <- brute_fiber(counts, design, upper)
    f <- fiber(counts, upper = upper)
    expect_equal(f$free, which(apply(points, 1, function(x) any(x != x[1]))))
    expect_equal(f$df, qr(points - points[, 1])$rank)
    listed <- fiber_enumerate(f)
    at <- match(column_keys(points), column_keys(as_columns(listed)))
    expect_length(listed, ncol(points))
    expect_equal(attr(listed, "probability")[at], point_masses(points))
  }
})

test_that("named models have their textbook fits", {
  x <- by_rows(4, 50, 9, 4, 2, 7, 40, 8, 3, 5, 11, 30, 6, 1, 2, 9, 20)
  cells <- data.frame(n = c(x), i = c(row(x)), j = c(col(x)))
  cells$pair <- paste(pmin(cells$i, cells$j), pmax(cells$i, cells$j))
  formulas <- list(
    "symmetry" = n ~ pair, "quasi-symmetry" = n ~ factor(i) + factor(j) + pair,
    "quasi-independence" = n ~ factor(i) + factor(j) + factor(i * (i == j)),
    "uniform-association" = n ~ factor(i) + factor(j) + I(i * j)
  )
  for (name in names(formulas)) {
    reference <- stats::glm(formulas[[name]], stats::poisson, cells)
    expect_equal(c(fitted(fiber(x, name))), unname(fitted(reference)), tolerance = 1e-6)
    expect_equal(fiber(x, name)$df, reference$df.residual)
  }
  dimnames(x) <- list(letters[1:4], letters[1:4])
  expect_equal(fitted(fiber(x[, 4:1], "symmetry")), fitted(fiber(x, "symmetry"))[, 4:1])
})

test_that("margins, formulas and design matrices of one model agree", {
  reference <- stats::loglin(
    HairEyeColor, two_way_margins, fit = TRUE, print = FALSE, eps = 1e-9, iter = 99
  )
  models <- list(
    two_way_margins, list(c("Hair", "Eye"), c("Sex", "Hair"), 2:3), ~ .^2, "no-three-way",
    ~ Hair * Eye + Sex * (Hair + Eye), margin_matrix(dim(HairEyeColor), two_way_margins) / 4
  )
  for (model in models) {
    expect_equal(fitted(fiber(HairEyeColor, model)), reference$fit, tolerance = 1e-7)
  }
})

test_that("models that make no sense are refused with the cause", {
  expect_fault(fiber(c(1, 2, 3), rbind(c(1, -1, 0), c(0, 0, 1))), "model", "unbounded")
  expect_equal(length(fiber_enumerate(fiber(c(1, 1, 1), rbind(c(2, -1, 0), c(-1, 2, 1))))), 1)
  expect_fault(fiber(HairEyeColor, ~ Hair + Eyes), "model", "Eyes")
  expect_fault(fiber(HairEyeColor, list(1:4)), "model", "up to 3")
  expect_fault(fiber(HairEyeColor, "symmetry"), "model", "dimensions")
  expect_fault(fiber(1:4, cbind(1, 1:4)), "model", "Transpose")
  expect_fault(fiber(1:4, rbind(1, sqrt(c(2, 3, 5, 7)))), "model", "whole multiples")
  expect_fault(fiber(1:4), "model", "design matrix")
  expect_fault(fiber(sparse4, structural_zeros = diag(4) == 1), "input", "Cell \\[1, 1\\]")
  expect_fault(fiber(sparse4, structural_zeros = diag(4)), "argument", "logical mask")
  expect_fault(fiber(sparse4, upper = 10), "input", "above `upper`")
  expect_fault(fiber_gof(sparse4, n_sample = 10), "argument", "Did you mean `n_samples`")
  expect_fault(fiber(sparse4, multigraph = TRUE), "argument", "does not apply")
})

test_that("work past the limits is refused", {
  expect_fault(fiber(array(1, rep(2, 16)), ~ .^8), "limit", "39,202 terms")
  expect_fault(fiber(V1 ~ .^9, data = as.data.frame(diag(30))), "limit", "terms")
  expect_fault(fiber(matrix(6e8, 2, 2)), "limit", "counts in total")
  expect_fault(fiber(data.frame(a = gl(2000, 2), b = gl(2000, 1, 4000))), "limit", "cells")
  expect_fault(fiber_gof(sparse4, n_samples = 1e9), "limit", "draws")
  expect_fault(fiber_sample(fiber(nber), 1e7), "limit", "numbers")
  expect_fault(fiber_enumerate(fiber(sparse4), limit = 10), "limit", "more than 10")
})

test_that("a point near the fit whose totals are out by more than a count can hold is refused", {
  design <- sparse_matrix(c(1, 1), 1:2, c(1e9, 1), 1, 2)
  face <- function(mean) {
    list(free = 1:2, mean = mean, variance = c(1, 1), bound = c(9, 9), bounded = logical(2))
  }
  expect_length(find_free_cells(design, c(3, 0), face(c(2, 0)))$origin, 2)
  expect_fault(find_free_cells(design, c(3, 0), face(c(1, 0))), "limit", "Round the scores")
})
