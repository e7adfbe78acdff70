collect_stars <- function(plan, statistic_set, n, batch_size, ..., most_watched = n) {
  control <- fiber_control(...)
  collector <- new_collector(plan, statistic_set, n, n * control$replicates, TRUE, most_watched)
  collector$batch_size <- batch_size
  job <- new_job(plan$engine, statistic_set, control, keep_draws = TRUE)
  layout <- draw_stars(collector, job, plan$state, n, plan$thin, control)
  replace(collector$sample(), names(layout), layout)
}

test_that("an arm that is cut into segments is still one chain, and fills its own rows", {
  skip_if_quick()
  set.seed(1)
  f <- fiber(matrix(400, 2, 2))
  plan <- basis_plan(f)
  statistic_set <- new_statistic_set(f, list(corner = function(x) x[1]))
  for (arms in c(1, 3, 200)) {
    drawn <- collect_stars(plan, statistic_set, 200, 70, arms = arms, replicates = 3)
    expect_equal(drawn$values[, "corner"], drawn$draws[1, ])
    expect_equal(colSums(drawn$draws), rep(1600, 600))
  }
  # Each move has its own pair of cells, so one step changes two cells at most.
  f <- fiber(rep(50, 8), kronecker(diag(4), t(c(1, 1))))
  drawn <- collect_stars(
    basis_plan(f), new_statistic_set(f, list()), 300, 20, arms = 3, replicates = 20
  )
  changed <- colSums(drawn$draws[, -1] != drawn$draws[, -6000])
  breaks <- colSums(matrix(c(0, changed), 300)[-1, ] > 2)
  expect_lte(max(breaks), 3) # two changes of arm, and the gap where the data sit
})

test_that("segments have streams of their own, and keep the law", {
  skip_if_quick()
  set.seed(2)
  x <- by_rows(2, 3, 1, 2, 1, 2, 3)
  f <- fiber(x)
  plan <- replace(basis_plan(f), "thin", 12)
  drawn <- collect_stars(plan, new_statistic_set(f, list()), 6000, 9, arms = 3)
  points <- brute_fiber(x, margin_matrix(dim(x), list(1, 2)))
  expect_law(drawn$draws, points, point_masses(points))
})

test_that("the tally and the watched rows are those of the first replicate, in any batches", {
  set.seed(3)
  f <- fiber(matrix(c(9, 2, 4, 3, 8, 5), 2))
  statistic_set <- new_statistic_set(f, list(a = "pearson"), "max-residual")
  drawn <- collect_stars(basis_plan(f), statistic_set, 500, 64, replicates = 2, most_watched = 200)
  expect_equal(drawn$watched[, "pearson"], drawn$values[seq(3, 500, 3), "a"])
  largest <- apply(abs(drawn$draws[, 1:500] - f$expected) / f$spread, 2, max)
  own <- abs(f$counts - f$expected) / f$spread
  expect_equal(cell_p_values(f, drawn, 500), (1 + colSums(outer(largest, own - 1e-5, ">"))) / 501)
})
