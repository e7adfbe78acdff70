# How often the 95% intervals of fiber_coef() cover the true coefficient, beside glm()'s Wald
# intervals. A data set is separated if the coefficient's total is the largest or smallest possible.
source("common.R")

logistic <- function(formula, d, beta) {
  chance <- stats::plogis(stats::model.matrix(formula, d) %*% beta)
  d$y <- stats::rbinom(nrow(d), d$n, chance)
  stats::glm(stats::update(formula, cbind(y, n - y) ~ .), stats::binomial, d)
}

# The coefficient of `x` is studied.
design <- function(truth, draw, n_sets = 1000, n_samples = NULL) {
  list(truth = truth, draw = draw, n_sets = n_sets, n_samples = n_samples)
}
factors <- expand.grid(x = 0:1, a = 0:1, b = 0:1, n = 5)
designs <- list(
  "Two arms of 100, rare events" = design(2, function(beta) {
    logistic(~x, data.frame(x = 0:1, n = 100), c(-5, beta))
  }),
  "Five doses of 4, steep" = design(2, function(beta) {
    logistic(~x, data.frame(x = 0:4, n = 4), c(-4, beta))
  }),
  "Three factors, 40 cases" = design(
    3, function(beta) logistic(~ x + a + b, factors, c(-2, beta, 1, -1))
  ),
  "The same, sampled" = design(3, function(beta) {
    logistic(~ x + a + b, factors, c(-2, beta, 1, -1))
  }, n_sets = 300, n_samples = 9999),
  "50 cases, adjusted for age" = design(1, function(beta) {
    logistic(
      ~ x + age, data.frame(x = 0:1, age = sample(20:60, 50, TRUE), n = 1), c(-3, beta, 0.05)
    )
  }),
  "Poisson rates in 4 strata" = design(1.5, function(beta) {
    d <- expand.grid(x = 0:1, stratum = factor(1:4))
    d$time <- 1:8 / 10
    d$y <- stats::rpois(8, d$time * exp(beta * d$x))
    stats::glm(y ~ x + stratum + offset(log(time)), stats::poisson, d)
  })
)

publish(rows_of(designs, function(case) {
  covers <- function(limits) anyNA(limits) || (limits[1] <= case$truth && case$truth <= limits[2])
  as.list(100 * rowMeans(replicate(case$n_sets, {
    fit <- suppressWarnings(case$draw(case$truth))
    exact <- fiber_coef(fit, "x", n_samples = case$n_samples)
    mid_p <- fiber_coef(fit, "x", n_samples = case$n_samples, mid_p = TRUE)
    c(
      sets = case$n_sets / 100, separated = exact$type %in% "median-unbiased",
      none = is.na(exact$estimate), exact = covers(confint(exact)), mid_p = covers(confint(mid_p)),
      wald = covers(stats::confint.default(fit)["x", ])
    )
  })))
}), "coverage")
