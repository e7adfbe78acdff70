# Time and peak memory of regressions at ten times the rows, and ten times the distinct scores.
source("common.R")

regression <- function(family, rows, covariates, scores) {
  x <- matrix(sample.int(scores, rows * covariates, replace = TRUE), rows)
  eta <- drop(scale(x) %*% rep(0.5 / sqrt(covariates), covariates)) - 1
  is_count <- family == "poisson"
  y <- if (is_count) stats::rpois(rows, exp(eta)) else stats::rbinom(rows, 1, stats::plogis(eta))
  fiber_gof(stats::glm(y ~ ., family, data.frame(y, x)))
}

sizes <- merge(
  data.frame(rows = c(300, 3000, 300), scores = c(30, 30, 300)),
  data.frame(family = c("binomial", "binomial", "poisson"), covariates = c(1, 4, 4))
)
cases <- lapply(seq_len(nrow(sizes)), function(k) as.call(c(quote(regression), sizes[k, ])))
names(cases) <- sprintf(
  "%s, %d rows, %d x %d scores", ifelse(sizes$family == "poisson", "Poisson", "Logistic"),
  sizes$rows, sizes$covariates, sizes$scores
)
publish_costs(cases, "regression-scale")
