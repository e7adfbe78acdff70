test_that("a regression's cells get their own p-values, whatever the sampler's order", {
  set.seed(1)
  doses <- data.frame(dose = c(5, 1, 4, 2, 3, 6), died = c(1, 1, 5, 0, 4, 5), n = 6)
  fit <- stats::glm(cbind(died, n - died) ~ dose, "binomial", doses)
  points <- t(as.matrix(expand.grid(rep(list(0:6), 6))))
  totals <- rbind(1, doses$dose)
  points <- points[, colSums(totals %*% points == c(totals %*% doses$died)) == 2]
  masses <- proportions(apply(choose(6, points), 2, prod))
  residual <- stats::rstandard(fit, type = "pearson")
  spread <- (doses$died - 6 * fitted(fit)) / residual
  largest <- apply(abs(points - 6 * fitted(fit)) / spread, 2, max)
  worst <- order(-abs(residual))
  tails <- vapply(unname(abs(residual[worst])), function(r) sum(masses[largest >= r - 1e-3]), 0)
  for (sampler in c("enumerate", "direct", "walk")) {
    test <- fiber_gof(fit, sampler = sampler)
    found <- summary(test, n = 20)
    expect_identical(found$labels$dose, doses$dose[worst])
    expect_equal(found$cells$observed, doses$died[worst])
    expect_lt(max(abs(found$cells$p.adjusted - tails)), 0.025)
    expect_equal(test$cell_p_values[worst], found$cells$p.adjusted)
  }
  expect_identical(found$cells$cell[1], "[row = 1, dose = 5]")
})

test_that("cells are named by covariates of any kind, and by the outcome if there are many", {
  set.seed(1)
  days <- data.frame(day = as.Date("2020-03-01") + 0:5, n = c(2, 3, 9, 4, 5, 6), row = "`a` + 1")
  found <- summary(fiber_gof(stats::glm(n ~ poly(as.numeric(day), 1), "poisson", days)), n = 1)
  expect_identical(found$labels$row, "3")
  expect_output(print(summary(fiber_gof(n ~ 1, data = days), n = 1)), "3 +9 +4.833")
  expect_identical(nrow(summary(fiber_gof(n ~ day, data = days), n = 0)$cells), 0L)
  fits <- list(
    stats::glm(n ~ day, "poisson", days), stats::glm(cbind(n, 9 - n) ~ day, "binomial", days)
  )
  for (test in c(lapply(fits, fiber_gof), list(fiber_gof(n ~ day, data = days)))) {
    expect_identical(summary(test)$cells$cell[1], "[row = 3, day = 2020-03-03]")
    expect_equal(picture(test, "residuals", 1, "day")$points$x, as.double(days$day))
  }
  skip_if_not_installed("nnet")
  fit <- nnet::multinom(factor(gear) ~ factor(vs) + carb, mtcars, trace = FALSE)
  labels <- summary(fiber_gof(fit))$labels
  expect_named(labels, c("row", "factor(vs)", "carb", "outcome", "trials"))
})

test_that("a network's summary finds the features and ties that its model misses", {
  set.seed(1)
  cliques <- igraph::add_edges(
    do.call(igraph::disjoint_union, lapply(c(3, 4, 5, 6), igraph::make_full_graph)), c(1, 18)
  )
  test <- fiber_gof(cliques, n_samples = 19)
  stream <- .Random.seed
  found <- summary(test, n = 3)
  expect_identical(.Random.seed, stream)
  expect_identical(summary(test, n = 3), found)
  expect_identical(found$features$statistic, c("triangles", "assortativity"))
  expect_equal(found$features$observed[1], sum(choose(3:6, 3)))
  expect_lte(found$features$p.adjusted[1], 0.01)
  expect_identical(found$cells$cell[1], "2 -- 3")
  expect_equal(found$cells$residual, sort(residuals(test)[upper.tri(diag(18))], TRUE)[1:3])
  expect_output(print(found), "Features of the network.*999.*Ties that the model expects least")
  expect_null(summary(test, n_samples = 0)$features)
  expect_fault(summary(test, n_samples = -1), "argument", "n_samples")
})

test_that("the ties of arcs, counts and matrices have the residuals of residuals()", {
  set.seed(2)
  arcs <- matrix(stats::rbinom(225, 1, 0.25), 15) * (1 - diag(15))
  fibers <- list(
    fiber(arcs, "p1"), fiber(arcs * stats::rpois(225, 2), "beta", multigraph = TRUE),
    fiber(arcs[1:9, ], "rasch")
  )
  for (f in fibers) {
    ties <- least_expected_ties(f, 4)
    expect_equal(ties$residual, sort(residuals(f), TRUE)[1:4])
    ends <- vapply(regmatches(ties$cell, gregexpr("[0-9]+", ties$cell)), as.double, numeric(2))
    expect_equal(ties$expected, fitted(f)[t(ends)])
  }
})

test_that("the advice of a mixing warning is a call that ends it", {
  set.seed(1)
  test <- function(...) fiber_gof(nber, "no-three-way", sampler = "walk", n_samples = 999, ...)
  words <- tryCatch(test(control = fiber_control(thin = 3)), warning = conditionMessage)
  expect_match(words, "`control = fiber_control(thin = 30)`", fixed = TRUE)
  expect_match(words, "`n_samples = 9990`", fixed = TRUE)
  expect_true(test(control = fiber_control(thin = 30))$diagnostics$mixed)
})

test_that("a cell that fits exactly has a residual that prints as zero", {
  fit <- fiber_gof(c(8, 3, 5, 4), p = c(0.4, 0.3, 0.2, 0.1), n_samples = 199)
  expect_match(printed(summary(fit)), "[1] 8 8 0.000 ", fixed = TRUE)
})

test_that("several constant statistics share one note", {
  fit <- fiber_gof(diag(2) + 1, statistic = list("50%" = sum, cells = length), n_samples = 19)
  expect_match(printed(fit), "statistics \"50%\", \"cells\" were constant: they never varied")
})
