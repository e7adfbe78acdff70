# Rewiring leaves few of the triangles of these cliques.
cliques <- function(n, size) igraph::disjoint_union(rep(list(igraph::make_full_graph(size)), n))

# Without the chain: a table far from independence, and draws of its Pearson's statistic.
far_table <- diag(300, 6) + 1
far_null <- function(n) {
  tables <- stats::r2dtable(n, rowSums(far_table), colSums(far_table))
  vapply(tables, function(x) sum((x - 51)^2 / 51), 0)
}

test_that("the rows near the data are those at a short distance", {
  for (depth in 0:4) {
    distances <- star_distances(1:12, c(4, 3, 5), depth)
    expect_equal(distances, c(rev(seq_len(depth)), seq_len(4 - depth), depth + c(1:3, 1:5)))
    for (reach in 0:10) {
      expect_equal(star_rows_within(reach, c(4, 3, 5), depth), which(distances <= reach))
    }
  }
})

test_that("the null of a far table has no trace of it, with any statistic and any star", {
  skip_if_quick()
  set.seed(1)
  truth <- far_null(2000)
  statistic <- list("pearson", corner = function(x) x[1, 1])
  for (arms in c(1, 15, Inf)) {
    fit <- fiber_gof(
      far_table, statistic = statistic, sampler = "walk", n_samples = 399,
      control = fiber_control(arms = arms)
    )
    expect_equal(dim(fit$null), c(399, 2))
    expect_equal(fit$tests$null.mean, c(mean(truth), 51), tolerance = 0.05)
    expect_equal(fit$tests$null.sd[1], stats::sd(truth), tolerance = 0.2)
    expect_equal(fit$tests$null.mean, unname(colMeans(fit$null)))
    expect_true(fit$diagnostics$mixed && all(fit$tests$ess > 100))
  }
})

test_that("the p-values are those of the star, whatever is replaced", {
  f <- fiber(far_table)
  request <- new_request(list(pearson = "pearson"), n = 199, sampler = "walk")
  set.seed(2)
  plan <- make_plan(f, request)
  statistic_set <- new_statistic_set(f, request$statistics, "probe1", plan$state)
  star <- keeping_random_state(draw_sample(plan, statistic_set, 199, request$control))
  sample <- kept_sample(plan, statistic_set, 199, request)
  expect_identical(sample$values, star$values)
  expect_gt(max(star$values), max(sample$null$values))
})

test_that("single draws from a far network or table are typical", {
  skip_if_quick()
  set.seed(3)
  g <- cliques(100, 6)
  triangles <- function(g) sum(igraph::count_triangles(g)) / 3
  f <- fiber(g)
  drawn <- replicate(12, triangles(fiber_sample(f, 1)[[1]]))
  expect_lt(abs(mean(drawn) - 4^3 / 6), 4) # Poisson in the limit, for a regular graph
  f <- fiber(far_table)
  drawn <- replicate(8, sum((simulate(f, sampler = "walk")[[1]] - 51)^2 / 51))
  expect_lt(abs(mean(drawn) - 25), 10)
})

test_that("a chain that cannot leave the data is doubted", {
  set.seed(4)
  f <- fiber(far_table)
  request <- new_request(sampler = "walk")
  plan <- make_plan(f, request)
  expect_null(forget_data(plan, list(), request$control)$doubt)
  plan$pilot$values[, "pearson"] <- plan$pilot$values[, "pearson"] - 100
  with_constants(
    list(forgetting_budget = c(work = 0, rounds = 4)),
    expect_match(forget_data(plan, list(), request$control)$doubt, "forget the data")
  )
})

test_that("typical data cost no further draws", {
  set.seed(5)
  calls <- 0
  corner <- function(x) {
    calls <<- calls + 1
    x[1, 1]
  }
  x <- stats::r2dtable(1, rep(60, 4), rep(60, 4))[[1]]
  fiber_gof(x, statistic = corner, sampler = "walk", n_samples = 199)
  expect_equal(calls, 200)
})

test_that("merges are run until they have left the data", {
  set.seed(6)
  x <- matrix(sample(0:60, 240, TRUE), 3)
  f <- fiber(as.integer(abs(x[1, ] - 30) > 15), rbind(1, x), upper = 1, as_is = TRUE)
  plan <- new_redraw_plan(f, find_redraws(f, "conditional", 0, yield = 8))
  expect_s3_class(plan, "batch_plan")
  forgetting <- forget_data(plan, list(), fiber_control())
  expect_null(forgetting$doubt)
  expect_false(identical(forgetting$state, plan$state))
  bend <- function(y) sum(y * abs(x[1, ] - 30))
  request <- new_request(list(bend = bend), n = 99)
  null <- sampled_result(f, plan, drawn_sample(plan, request), request, "")$null
  expect_equal(nrow(null), 99)
  expect_lt(max(null), bend(f$counts) - 50)
})
