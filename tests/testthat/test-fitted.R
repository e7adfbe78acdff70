test_that("a Poisson glm is tested as it was fitted", {
  cells <- as.data.frame(UCBAdmissions)
  cells$exposure <- 1 + seq_len(24) %% 5
  fit <- stats::glm(
    Freq ~ Dept * (Admit + Gender), stats::poisson, cells, offset = log(exposure),
    subset = Dept != "A"
  )
  test <- fiber_gof(fit, statistic = "deviance", n_samples = 99)
  expect_equal(unname(c(test$statistic, test$parameter)), c(fit$deviance, fit$df.residual))
  expect_equal(fitted(test), fitted(fit), tolerance = 1e-7)
  replicated <- stats::glm(breaks ~ wool + tension, stats::poisson, warpbreaks)
  expect_equal(fiber(replicated)$df, replicated$df.residual)
})

test_that("a logistic regression has its exact test, whether grouped or not", {
  doses <- data.frame(dose = c(0, 0.5, 1, 1.5, 2), dead = c(0, 3, 1, 2, 4), n = 4)
  fit <- stats::glm(cbind(dead, n - dead) ~ dose, stats::binomial, doses)
  points <- brute_fiber(doses$dead, rbind(1, 2 * doses$dose), 4)
  masses <- apply(points, 2, function(dead) prod(choose(4, dead)))
  pearson <- function(dead) sum((dead - 4 * fitted(fit))^2 / (4 * fitted(fit) * (1 - fitted(fit))))
  p <- sum(masses[apply(points, 2, pearson) >= pearson(doses$dead) - 1e-7]) / sum(masses)
  each <- data.frame(dose = rep(doses$dose, each = 4), dead = c(outer(1:4, doses$dead, "<=")))
  fits <- list(
    fit, stats::glm(dead / n ~ dose, stats::binomial, doses, weights = n),
    stats::glm(dead ~ dose, stats::binomial, each),
    stats::glm(factor(dead) ~ dose, stats::binomial, each, y = FALSE)
  )
  for (fit in fits) {
    expect_equal(
      fiber_gof(fit)[c("p.value", "parameter")], list(p.value = p, parameter = c(df = 3))
    )
  }
})

test_that("other families, links and weights are refused with the reason", {
  refit <- function(...) stats::glm(breaks ~ tension, data = warpbreaks, ...)
  expect_fault(fiber(refit(family = stats::quasipoisson)), "model", "quasipoisson")
  expect_fault(fiber(refit(family = stats::poisson("sqrt"))), "model", "sqrt")
  expect_fault(fiber(stats::lm(breaks ~ wool, warpbreaks)), "model", "gaussian")
  expect_fault(
    fiber(stats::glm(breaks ~ wool, stats::poisson, warpbreaks, weights = rep(2, 54))), "model",
    "weights"
  )
  reduced <- refit(family = stats::poisson, contrasts = list(tension = cbind(c(1, 2, 4))))
  expect_fault(fiber(reduced), "model", "rank")
})

test_that("a loglm is tested with its margins and structural zeros", {
  skip_if_not_installed("MASS")
  counts <- HairEyeColor
  fits <- list(
    MASS::loglm(~ Hair * Eye + Sex, counts), MASS::loglm(~ 1 * 2 + 3, counts, fitted = TRUE),
    MASS::loglm(Freq ~ Hair * Eye + Sex, as.data.frame(counts))
  )
  for (fit in fits) expect_equal(sum(residuals(fiber(fit))^2), fit$pearson)
  zeros <- MASS::loglm(~ (1 + 2 + 3)^2, nber, start = 1 * (nber > 0))
  expect_equal(fitted(fiber(zeros)), fitted(fiber(nber, ~ .^2, structural_zeros = nber == 0)))
  counts[1] <- 0
  expect_fault(fiber(fits[[1]]), "input", "changed")
})
