test_that("a search finds GLPK's optimum of a small table", {
  skip_if_quick()
  set.seed(1)
  for (k in 1:5) {
    x <- matrix(stats::rpois(12, 2) + 1, 3)
    cost <- matrix(stats::rnorm(12), 3)
    a <- 1 * rbind(outer(1:3, c(row(x)), "=="), outer(1:4, c(col(x)), "=="))
    least <- Rglpk::Rglpk_solve_LP(c(cost), a, rep("==", 7), a %*% c(x), types = "I")$optimum
    found <- fiber_explore(fiber(x), cost = cost, steps = 500)
    expect_equal(a %*% c(found$best), a %*% c(x))
    expect_equal(c(found$best_cost, sum(cost * found$best)), c(least, least))
    expect_equal(found$data_cost, sum(cost * x))
  }
  expect_output(print(found), "Lowest cost found")
  expect_lt(fiber_explore(fiber(x), "gaussian", cost = cost, steps = 500)$best_cost, sum(cost * x))
  for (bad in list(1, "a", t(cost), cost * NA, cost * 1e305)) {
    expect_error(fiber_explore(fiber(x), cost = bad), "`cost`", class = "fibergof_error")
  }
})

test_that("the best network has the data's degrees and the stated cost", {
  skip_if_quick()
  set.seed(1)
  g <- igraph::sample_gnp(12, 0.4)
  arcs <- igraph::sample_gnp(12, 0.4, directed = TRUE)
  uneven <- matrix(stats::runif(144), 12)
  cases <- list(
    list(g, fiber(g)), list(g, fiber_split(g, "induced", 6)),
    list(arcs, fiber(arcs, "p1")), list(arcs, fiber_split(arcs, "induced", 6))
  )
  for (case in cases) {
    cost <- if (igraph::is_directed(case[[1]])) uneven else uneven + t(uneven)
    total <- function(graph) sum(cost[igraph::as_edgelist(graph)])
    found <- fiber_explore(case[[2]], n_steps = 1000, cost = cost, steps = 200)
    expect_equal(igraph::degree(found$best, mode = "in"), igraph::degree(case[[1]], mode = "in"))
    expect_equal(c(found$best_cost, found$data_cost), c(total(found$best), total(case[[1]])))
    expect_lt(found$best_cost, found$data_cost)
  }
  expect_error(fiber_explore(fiber(g), cost = uneven), "symmetric", class = "fibergof_error")
})

test_that("a test with a policy from parts says that its level is approximate", {
  skip_if_quick()
  set.seed(1)
  g <- igraph::make_graph("Zachary")
  test <- function(f) fiber_gof(g, policy = fiber_train(f, steps = 200), n_samples = 99)
  result <- test(fiber_split(g))
  expect_match(result$diagnostics$notes, "only approximate", all = FALSE)
  expect_output(print(result), "fiber_split")
  expect_false(any(grepl("fiber_split", test(fiber(g))$diagnostics$notes)))
})
