for (kind in graph_kinds) {
  test_that(paste("swaps have the right law:", toString(paste(names(kind), kind))), {
    skip_if_quick()
    set.seed(1)
    n_tested <- 0
    while (n_tested < 3) {
      case <- random_graph_case(kind)
      all <- brute_graphs(
        case$x, case$directed, case$model, case$blocks, case$structural_zeros, case$multigraph
      )
      if (!ncol(all$graphs) %in% 2:300) next
      n_tested <- n_tested + 1
      target <- c("conditional", "uniform")[n_tested %% 2 + 1]
      draws <- fiber_sample(do.call(fiber, case), 1500, sampler = "walk", target = target)
      expect_law(as_columns(draws), all$graphs, point_masses(all$cells, target))
    }
  })
}

test_that("the degrees 3, 2, 2, 2, 3 have seven graphs, drawn alike", {
  set.seed(2)
  g <- igraph::make_graph(c(1, 2, 1, 3, 1, 4, 5, 2, 5, 3, 5, 4), directed = FALSE)
  x <- igraph::as_adjacency_matrix(g, sparse = FALSE)
  graphs <- as_columns(fiber_enumerate(fiber(x, "beta")))
  expect_equal(ncol(graphs), 7)
  draws <- fiber_sample(fiber(x, "beta"), 7000, sampler = "walk")
  expect_law(as_columns(draws), graphs, rep(1 / 7, 7))
})

test_that("a directed triangle turns round, and a hexagon among forbidden pairs does", {
  set.seed(3)
  cycle <- diag(3)[, c(2, 3, 1)]
  hexagon <- fiber(cycle, "rasch", structural_zeros = diag(3) == 1)
  for (f in list(fiber(cycle, "beta"), fiber(cycle, "p1"), hexagon)) {
    draws <- fiber_sample(f, 1000, sampler = "walk")
    expect_law(as_columns(draws), cbind(c(cycle), c(t(cycle))), c(0.5, 0.5))
  }
})

test_that("a stay outside the fiber that is undone leaves the law intact", {
  skip_if_quick()
  set.seed(4)
  x <- by_rows(5, 0, 1, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 1, 1, 1, 0, 0, 0)
  for (model in c("beta", "p1")) {
    f <- fiber(x, model)
    all <- brute_graphs(x, TRUE, model)$graphs
    engine <- swap_engine(f, tune_swaps(f, new_request()), "conditional")
    engine[c("violation_weight", "longest")] <- list(0.5, 6)
    job <- new_job(engine, no_statistics, list(threads = 1), keep_draws = TRUE)
    states <- run_here(with_arms(job, list(graph_state(f$graph)), 3000, 600))$draws
    expect_law(as_columns(as_points(states, 3000, f)), all, rep(1 / ncol(all), ncol(all)))
  }
})

test_that("starts have the totals of the data, and tuning depends on nothing else", {
  skip_if_quick()
  set.seed(5)
  tune <- function(f) {
    tuning <- keeping_random_state(tune_swaps(f, new_request()))
    tuning[names(tuning) != "state"]
  }
  for (kind in graph_kinds) {
    kind$n <- 14
    case <- random_graph_case(kind)
    f <- do.call(fiber, case)
    twin <- do.call(fiber, replace(case, "x", fiber_sample(f)))
    expect_false(identical(graph_state(twin$graph), graph_state(f$graph)))
    tuning <- tune(f)
    expect_identical(tune(twin), tuning)
    expect_equal(tuning$n_starts, 8)
    expect_length(unique(tuning$starts), 8)
    for (state in tuning$starts[c(1, 8)]) {
      expect_equal(do.call(fiber, replace(case, "x", as_points(state, 1, f)))$fit, f$fit)
    }
  }
})

test_that("violations are allowed just where swaps are not known to connect the fiber", {
  set.seed(8)
  weight <- function(...) tune_swaps(fiber(...), new_request())$violation_weight
  g <- igraph::sample_gnm(20, 50)
  arcs <- igraph::sample_gnm(20, 80, directed = TRUE)
  blocks <- rep(1:2, 10)
  expect_equal(weight(g), 0)
  expect_equal(weight(diag(4), "rasch"), 0)
  expect_equal(weight(arcs, "sbm", blocks = blocks), 0)
  expect_gt(weight(arcs), 0)
  expect_gt(weight(arcs, "p1"), 0)
  expect_gt(weight(g, blocks = blocks), 0)
  expect_gt(weight(diag(4), "rasch", structural_zeros = cbind(1, 2)), 0)
})

test_that("edges that take turns are listed in every order and direction alike", {
  skip_if_quick()
  set.seed(9)
  listings <- function(f, n) table(replicate(n, toString(tune_swaps(f, new_request())$state)))
  matching <- listings(fiber(igraph::make_graph(1:4, directed = FALSE)), 160)
  expect_length(matching, 8)
  expect_gt(stats::chisq.test(matching)$p.value, 1e-3)
  rows_first <- listings(fiber(diag(3), "rasch"), 120)
  expect_length(rows_first, 6)
  expect_match(names(rows_first), "^([012], [345](, )?){3}$")
  expect_gt(stats::chisq.test(rows_first)$p.value, 1e-3)
})

test_that("a short run on a large graph has no pilot, and its relaxation time is half a sweep", {
  set.seed(10)
  f <- fiber(igraph::make_ring(21000))
  short <- tune_swaps(f, new_request(n = 100))
  expect_length(short$starts, 0)
  expect_equal(short$relaxation_time, 21000 / 2, tolerance = 0.01)
  expect_length(tune_swaps(f, new_request(n = 2000))$starts, 4)
})

test_that("the tuner refuses a graph with a loop, no fit or an unknown model", {
  f <- fiber(igraph::make_ring(8))
  tune <- function(...) tune_swaps(utils::modifyList(f, list(...)), new_request())
  expect_fault(tune(graph = list(to = f$graph$from)), "format", "`state`")
  expect_fault(tune(fit = NULL), "format", "`fit`")
  expect_fault(tune(graph = list(model = "other")), "format", "model")
})

test_that("a large sparse graph keeps its degrees and stays simple", {
  set.seed(6)
  g <- igraph::sample_gnm(6000, 25000)
  drawn <- fiber_sample(fiber(g))[[1]]
  expect_true(igraph::is_simple(drawn))
  expect_equal(igraph::degree(drawn), igraph::degree(g))
  expect_lt(igraph::ecount(igraph::intersection(g, drawn)), 4000)
})

test_that("a dense graph is swapped through its complement, and measured as itself", {
  skip_if_quick()
  set.seed(7)
  ring <- igraph::as_adjacency_matrix(igraph::make_ring(7), sparse = FALSE)
  for (f in list(fiber(1 - ring - diag(7), "beta"), fiber(1 - diag(4)[, c(1:4, 1)], "rasch"))) {
    expect_true(swapped_fiber(f)$lists_absent)
    all <- as_columns(fiber_enumerate(f))
    draws <- fiber_sample(f, 6000, sampler = "walk")
    expect_law(as_columns(draws), all, rep(1 / ncol(all), ncol(all)))
    test <- function(sampler) {
      fiber_gof(f, statistic = c("triangles", "pearson"), alternative = "less", sampler = sampler)
    }
    expect_equal(test("walk")$tests$observed, test("enumerate")$tests$observed)
    expect_close_p(test("walk"), test("enumerate")$tests$p.value)
  }
})

test_that("a graph too large for a pilot is tested all the same", {
  set.seed(8)
  fit <- fiber_gof(igraph::make_ring(25000), statistic = "triangles", n_samples = 19)
  expect_identical(fit$diagnostics$rhat, NA_real_)
  expect_true(fit$diagnostics$mixed)
  expect_equal(fit$p.value, 1)
  expect_lt(mean(fit$null), 1) # a sixth of a triangle is expected
})
