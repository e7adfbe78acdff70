# Effective draws a second on hard fibers, training included: the median of three seeds.
# An optional argument is a CSV file of the Rochdale data: eight binary columns and `count`.
source("common.R")

# Every statistic of fit is constant on Latin squares, so a fixed linear function stands in.
latin <- function(n, draws) {
  square <- array(0, rep(n, 3))
  square[cbind(c(row(diag(n))), c(col(diag(n))), c(row(diag(n)) + col(diag(n))) %% n + 1)] <- 1
  weights <- stats::rnorm(n^3)
  list(f = fiber(square, "no-three-way"), statistic = function(x) sum(weights * x), n = draws)
}

sparse <- function(extent, total, zeros = 0, model = "no-three-way") {
  mask <- array(stats::runif(prod(extent)) < zeros, extent)
  f <- fiber(random_table(extent, total) * !mask, model, structural_zeros = mask)
  list(f = f, statistic = "pearson", n = 2e5)
}

cases <- list(
  "Latin squares of order 5" = latin(5, 1e5), "Latin squares of order 6" = latin(6, 5e4),
  "Latin squares of order 7" = latin(7, 3e4), "Latin squares of order 8" = latin(8, 2e4),
  "5 x 5 x 5, n = 60" = sparse(rep(5, 3), 60), "6 x 6 x 6, n = 100" = sparse(rep(6, 3), 100),
  "7 x 7 x 7, 45% structural zeros" = sparse(rep(7, 3), 400, 0.45),
  "40 x 40, 88% structural zeros" = sparse(c(40, 40), 1600, 0.88, "independence")
)
for (path in commandArgs(TRUE)) {
  rochdale <- fiber(utils::read.csv(path), ~ .^2)
  cases$Rochdale <- list(f = rochdale, statistic = "pearson", n = 5e4)
}

learning <- rows_of(cases, function(case) {
  rate <- function(sampler, ...) {
    stats::median(vapply(1:3, function(seed) {
      set.seed(seed)
      draw_rate(list(case$f, statistic = case$statistic, sampler = sampler), case$n, ...)
    }, 0))
  }
  list(
    draws = case$n, walk = rate("walk"), untrained = rate("actor-critic", steps = 0),
    trained = rate("actor-critic"), auto = rate("auto")
  )
})
publish(transform(learning, gain = trained / pmax(walk, untrained)), "learning")
