expect_fit_of <- function(f, fit) {
  testthat::expect_equal(f$df, fit$df.residual)
  testthat::expect_equal(sum(residuals(f, "deviance")^2), fit$deviance, tolerance = 1e-6)
}

test_that("a multinom fit is its log-linear model", {
  skip_if_not_installed("nnet")
  skip_if_not_installed("MASS")
  homes <- MASS::housing
  same <- stats::glm(Freq ~ Infl * Type + Sat * (Infl + Type), stats::poisson,
                     stats::aggregate(Freq ~ Sat + Infl + Type, homes, sum))
  cases <- homes[rep(1:72, homes$Freq), ]
  expect_fit_of(fiber(nnet::multinom(Sat ~ Infl + Type, homes, Freq, trace = FALSE)), same)
  utils::capture.output(merged <- nnet::multinom(Sat ~ Infl + Type, cases, summ = 2))
  expect_fit_of(fiber(merged), same)
  counts <- rbind(c(9, 2, 1), c(5, 4, 2), c(2, 6, 5), c(1, 3, 9))
  dose <- c(0.5, 1, 2, 4)
  shift <- cbind(0.2, c(0, 1, 0, 1), c(1, 0, 0, 0))
  fit <- nnet::multinom(counts ~ dose + offset(shift), trace = FALSE, reltol = 1e-12)
  expect_equal(c(fitted(fiber(fit))), c(rowSums(counts) * fitted(fit)), tolerance = 1e-4)
  two <- nnet::multinom(am ~ cyl + offset(vs), mtcars, trace = FALSE)
  logistic <- stats::glm(am ~ cyl + offset(vs), stats::binomial, mtcars)
  expect_equal(fiber(two)[c("counts", "expected")], fiber(logistic)[c("counts", "expected")])

  small <- nnet::multinom(Sat ~ Infl + Type, homes, Freq, trace = FALSE)
  large <- nnet::multinom(Sat ~ Infl + Type + Cont, homes, Freq, trace = FALSE)
  test <- fiber_gof(small, against = large, n_samples = 19)
  expect_equal(test$statistic[[1]], small$deviance - large$deviance, tolerance = 1e-4)
  expect_equal(test$parameter[[1]], 2)

  refit <- function(...) fiber(nnet::multinom(Sat ~ Infl, homes, trace = FALSE, ...))
  expect_fault(refit(decay = 0.1), "model", "decay")
  expect_fault(fiber(nnet::multinom(Sat ~ Infl, homes, Freq / 2, trace = FALSE)), "model", "whole")
  expect_fault(fiber(nnet::multinom(counts ~ 1, censored = TRUE, trace = FALSE)), "model", "censor")
  homes$Freq <- rev(homes$Freq)
  expect_fault(fiber(small), "input", "changed")
})

test_that("a gnm fit is read only if it is log-linear", {
  skip_if_quick()
  skip_if_not_installed("gnm")
  set.seed(1)
  jobs <- as.data.frame(occupationalStatus)[sample(64), ]
  jobs$time <- stats::runif(64)
  if (!"package:gnm" %in% search()) {
    attachNamespace("gnm") # it looks for its terms on the search path
    on.exit(detach("package:gnm"))
  }
  fits <- list(
    gnm::gnm(Freq ~ origin + Symm(origin, destination), family = "poisson", data = jobs),
    gnm::gnm(Freq ~ destination + Diag(origin, destination), eliminate = origin,
             offset = time, family = "poisson", data = jobs),
    gnm::gnm(Freq ~ origin + destination, family = "poisson", data = occupationalStatus),
    gnm::gnm(cbind(ncases, ncontrols) ~ alcgp, eliminate = agegp, family = "binomial",
             data = esoph[sample(88), ])
  )
  for (fit in fits) expect_fit_of(fiber(fit), fit)
  fixed <- gnm::gnm(Freq ~ origin + destination, constrain = 2, family = "poisson", data = jobs)
  expect_fault(fiber(fixed), "model", "constrain")
  curved <- gnm::gnm(Freq ~ origin + destination + Mult(origin, destination),
                     family = "poisson", data = jobs, verbose = FALSE)
  expect_fault(fiber(curved), "model", "nonlinear")
})

test_that("other fits that are not log-linear are refused, also as `against`", {
  skip_if_not_installed("MASS")
  expect_fault(fiber(MASS::polr(Sat ~ Infl, MASS::housing, Freq)), "model", "cumulative")
  expect_fault(fiber(MASS::glm.nb(Days ~ Sex, MASS::quine)), "model", "dispersion")
  small <- stats::glm(am ~ 1, stats::binomial, mtcars)
  large <- stats::glm(am ~ cyl, stats::binomial, mtcars)
  as_kind <- function(kind) structure(large, class = c(kind, class(large)))
  expect_fault(fiber_gof(small, against = as_kind("geeglm")), "model", "correlated")
  expect_fault(fiber_gof(small, against = as_kind("svyglm")), "model", "survey")
  expect_identical(fiber(as_kind("other")), fiber(large))
  large$linear.predictors <- large$linear.predictors + mtcars$wt
  expect_fault(fiber(as_kind("other")), "model", "smooth or random")
})
