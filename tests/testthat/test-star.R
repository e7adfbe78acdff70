test_that("each arm of a star is a chain from its hub, wherever the data sit", {
  set.seed(1)
  # On a line of points with unit steps, neighbours in the star differ by at most one.
  f <- fiber(by_rows(2, 1, 1, 1, 1))
  control <- fiber_control(arms = 3, replicates = 50)
  statistic_set <- new_statistic_set(f, list(pearson = "pearson"))
  drawn <- draw_sample(basis_plan(f), statistic_set, 40, control, keep_draws = TRUE)
  expect_equal(sort(drawn$lengths), c(13, 13, 14))
  expect_equal(drawn$values[, 1], 4 * (drawn$draws[1, ] - 1)^2)
  jumps <- colSums(abs(diff(matrix(drawn$draws[1, ], 40))) > 1)
  expect_lte(max(jumps), 3) # two changes of arm, and the gap where the data sit
})

test_that("the level holds with no thinning, on the serial, star and parallel methods", {
  skip_if_quick()
  set.seed(2)
  f <- fiber(matrix(4, 3, 3))
  plan <- basis_plan(f)
  statistic_set <- new_statistic_set(f, list(), "probe1")
  tables <- stats::r2dtable(600, rep(12, 3), rep(12, 3))
  for (arms in c(1, 3, 9)) {
    control <- fiber_control(arms = arms, threads = 1)
    ranks <- vapply(tables, function(table) {
      null <- draw_sample(replace(plan, "state", list(c(table))), statistic_set, 9, control)$watched
      observed <- measure_state(f, statistic_set$names, c(table))
      sum(null > observed) + sample.int(1 + sum(null == observed), 1)
    }, 0)
    expect_law(rbind(ranks), rbind(1:10), rep(0.1, 10), time = 1)
  }
})

test_that("replicates spread as the reported error says", {
  skip_if_quick()
  set.seed(4)
  for (thin in list(NULL, 4)) {
    fit <- fiber_gof(
      HairEyeColor, ~ .^2, n_samples = 3999, control = fiber_control(replicates = 80, thin = thin)
    )
    expect_equal(fit$replicates[[1]], fit$p.value)
    expect_gt(stats::sd(fit$replicates) / fit$tests$mc_se, 0.7)
    expect_lt(stats::sd(fit$replicates) / fit$tests$mc_se, 1.35)
  }
})
