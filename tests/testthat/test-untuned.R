# Faults that tuning would hide, so these kernels are set up by hand.

test_that("a sweep over several moves is reversible", {
  set.seed(1)
  # The level needs more than the right law. Sweeping one way only would keep the law, but make the
  # chain circulate. A tuned schedule is long and shuffled, which hides that, so this one is short.
  f <- fiber(by_rows(2, 1, 1, 0, 0, 0, 0, 1, 1), "independence")
  draws <- schedule_draws(f, basis_plan(f)$engine, seq_len(f$df) - 1, 20000, thin = 2)
  point <- factor(column_keys(draws))
  flows <- table(point[-length(point)], point[-1])
  is_used <- upper.tri(flows) & flows + t(flows) > 0
  asymmetry <- sum(((flows - t(flows))^2 / (flows + t(flows)))[is_used])
  expect_lt(asymmetry, stats::qchisq(1e-5, sum(is_used), lower.tail = FALSE))
})

test_that("the shortest merges do not favour the point that they are made around", {
  skip_on_cran()
  set.seed(2)
  counts <- c(1, 0, 0, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1)
  design <- rbind(1, c(8, 13, 7, 15, 12, 13, 15, 5, 18, 8, 22, 7, 12, 28, 5, 1))
  offset <- c(-9, 2, 16, -11, -1, 1, 7, -2, 20, -1, 4, 10, -4, -10, 18, -23) / 10
  points <- brute_fiber(counts, design, 1)
  exact <- sum(point_masses(points, offset = offset) * crossprod(points, offset))
  plan <- merge_plan(fiber(counts, design, upper = 1, offset = offset, as_is = TRUE), yield = 1)
  # Even these lists are long, so a bias is small and needs many draws to show.
  means <- replicate(400, mean(crossprod(plan_draws(plan, 3000), offset)))
  expect_lt(abs(mean(means) - exact), 5 * stats::sd(means) / sqrt(400))
})
