# Rounds of swaps in a simple graph (src/graph/rounds.h).

round_job <- function(f) {
  engine <- swap_engine(f, tune_swaps(f, new_request()), "conditional")
  testthat::expect_equal(engine$kind, "bit_swaps")
  new_job(engine, no_statistics, list(threads = 1), keep_draws = TRUE)
}

# One column for each draw, `steps` apart.
round_states <- function(f, n, steps) {
  state <- tune_swaps(f, new_request())$state
  matrix(run_here(with_arms(round_job(f), list(state), n, steps))$draws, ncol = n)
}

# Names a graph of at most ten vertices, however its edges are listed.
graph_codes <- function(states) {
  tails <- states[c(TRUE, FALSE), , drop = FALSE]
  heads <- states[c(FALSE, TRUE), , drop = FALSE]
  colSums(2^(choose(pmax(tails, heads), 2) + pmin(tails, heads)))
}

undirected <- function(ends, n = max(ends)) {
  x <- matrix(0, n, n)
  x[matrix(ends, ncol = 2, byrow = TRUE)] <- 1
  x + t(x)
}

expect_symmetric_flow <- function(codes) {
  at <- match(codes, unique(codes))
  flow <- unclass(table(at[-length(at)], factor(at[-1], seq_len(max(at)))))
  both <- flow + t(flow)
  seen <- upper.tri(flow) & both > 0
  misfit <- sum((flow - t(flow))[seen]^2 / both[seen])
  testthat::expect_lt(misfit, stats::qchisq(1e-5, sum(seen), lower.tail = FALSE))
}

test_that("rounds and their parts reach every graph alike, and are reversible", {
  skip_if_quick()
  set.seed(1)
  cases <- list(
    c(1, 2, 3, 4), c(1, 2, 3, 4, 5, 6), c(1, 2, 1, 3, 1, 4, 5, 2, 5, 3, 5, 4),
    c(1, 2, 1, 3, 1, 4, 2, 3, 2, 5, 4, 6, 5, 6)
  )
  for (ends in cases) {
    x <- undirected(ends)
    n_graphs <- ncol(brute_graphs(x, FALSE, "beta")$graphs)
    for (steps in 1:5) {
      codes <- graph_codes(round_states(fiber(x, "beta"), 30000, steps))
      counts <- table(match(codes, unique(codes))[seq(1, 30000, by = 60 / steps)])
      expect_length(counts, n_graphs)
      expect_gt(stats::chisq.test(counts)$p.value, 1e-4)
      expect_symmetric_flow(codes)
    }
  }
})

test_that("a list of edges goes to another as often as it comes back", {
  skip_if_quick()
  set.seed(2)
  f <- fiber(diag(4), "rasch")
  for (steps in 1:3) {
    expect_symmetric_flow(colSums(round_states(f, 2e5, steps) * 8^(0:7)))
  }
})

test_that("bits and bytes give the same draws", {
  ends <- c(1, 2, 1, 3, 1, 4, 2, 3, 2, 5, 4, 6, 5, 6, 7, 8, 8, 9, 9, 1)
  state <- as.integer(ends - 1)
  draws <- lapply(c(9, 300), function(n) {
    job <- round_job(fiber(undirected(ends, n), "beta"))
    run_here(with_arms(job, list(state), 500, 7, seeds = 1))$draws
  })
  expect_identical(draws[[1]], draws[[2]])
})

test_that("a matching that accepts every swap forgets its parity, and keeps its rows first", {
  set.seed(3)
  for (n in c(4, 7, 10)) {
    states <- round_states(fiber(diag(n), "rasch"), 2000, n %/% 2)
    expect_true(all(states[c(TRUE, FALSE), ] < n))
    signs <- apply(states, 2, function(ends) {
      det(diag(n)[ends[c(TRUE, FALSE)] + 1, ] %*% diag(n)[, ends[c(FALSE, TRUE)] - n + 1])
    })
    expect_lt(abs(mean(signs)), 0.15)
    expect_lt(abs(mean(signs[-(1:4)] * signs[1:1996])), 0.15)
  }
})

test_that("long rounds keep a graph simple, with vectors or without, on any threads", {
  skip_if_quick()
  set.seed(4)
  on.exit(.Call(C_choose_vectors, list(wide = TRUE)))
  for (n in c(60, 400)) {
    g <- igraph::sample_gnm(n, 701)
    run <- function(wide, threads) {
      .Call(C_choose_vectors, list(wide = wide))
      set.seed(5)
      control <- fiber_control(threads = threads, thin = 500)
      fit <- fiber_gof(g, statistic = c("pearson", "triangles"), n_samples = 99, control = control)
      list(fit$null, round_states(fiber(g), 20, 500))
    }
    drawn <- run(TRUE, 1)
    expect_identical(run(FALSE, 2), drawn)
    last <- igraph::make_graph(drawn[[2]][, 20] + 1, n, directed = FALSE)
    expect_true(igraph::is_simple(last))
    expect_equal(igraph::degree(last), igraph::degree(g))
  }
})

test_that("draws are whole rounds apart, unless far less can be afforded", {
  expect_equal(vapply(c(10, 30, 170, 180, 310), in_whole_rounds, 0, 201), c(10, 100, 100, 200, 300))
  set.seed(6)
  expect_equal(fiber_gof(igraph::sample_gnm(50, 200), n_samples = 99)$diagnostics$thin %% 100, 0)
})
