# Rejection rates on data simulated from the null, and the spread of p-values over seeds.
source("common.R")
n_data <- 500
n_seeds <- 100

poisson_table <- function(means) array(stats::rpois(length(means), means), dim(means))
no_three_way <- function(extent, scale) {
  cells <- expand.grid(lapply(extent, seq_len))
  term <- function(axes) stats::runif(prod(extent[axes]), 0.6, 1.6)[interaction(cells[axes])]
  array(scale * term(1:2) * term(c(1, 3)) * term(2:3), extent)
}
beta_graph <- function(n, directed) {
  strength <- seq(-1, 0.5, length.out = n)
  x <- array(stats::rbinom(n * n, 1, stats::plogis(outer(strength, strength, "+"))), c(n, n))
  igraph::graph_from_adjacency_matrix(x, if (directed) "directed" else "upper", diag = FALSE)
}
cube_means <- no_three_way(c(4, 4, 4), 1)
off_diagonal <- outer(1:6 / 3, 6:1 / 2) * (1 - diag(6))
chains <- c("walk", "actor-critic")

# Each case is a way to draw a fiber from the null, and the samplers that apply to it.
cases <- list(
  "dense 4 x 4" = list(
    function() fiber(poisson_table(outer(1:4, 5:8)), as_is = TRUE), c("direct", chains)
  ),
  "sparse 4 x 4" = list(
    function() fiber(poisson_table(outer(1:4, 1:4) / 6), as_is = TRUE),
    c("enumerate", "direct", chains)
  ),
  "sparse 4 x 4 x 4, no three-way" = list(
    function() fiber(poisson_table(cube_means), ~ .^2, as_is = TRUE), chains
  ),
  "6 x 6, structural zeros" = list(
    function() fiber(poisson_table(off_diagonal), structural_zeros = diag(6) == 1, as_is = TRUE),
    chains
  ),
  "graph, 14 vertices" = list(function() fiber(beta_graph(14, FALSE)), chains),
  "digraph, 10 vertices" = list(function() fiber(beta_graph(10, TRUE)), "walk")
)

on_cores <- function(seeds, work) {
  seeded <- function(seed) {
    set.seed(seed)
    work()
  }
  do.call(rbind, parallel::mclapply(seeds, seeded, mc.cores = 2))
}

study <- function(draw_fiber, sampler) {
  test <- function(f, n, ...) {
    control <- fiber_control(..., steps = 300)
    suppressWarnings(fiber_gof(f, sampler = sampler, n_samples = n, control = control))$tests
  }
  p <- on_cores(seq_len(n_data), function() {
    f <- draw_fiber()
    c(test(f, 99)$p.value, if (sampler %in% chains) test(f, 99, thin = 1)$p.value else NA)
  })
  rates <- function(p) {
    if (anyNA(p)) "" else toString(sprintf("%.3f", colMeans(outer(p, c(0.01, 0.05, 0.1), "<="))))
  }
  # The spread is measured on the data set whose p-value was nearest 0.3.
  set.seed(which.min(abs(p[, 1] - 0.3)))
  f <- draw_fiber()
  again <- on_cores(seq_len(n_seeds), function() test(f, 1999))
  spread <- if (sampler == "enumerate") NA else stats::sd(again$p.value) / mean(again$mc_se)
  data.frame(
    sampler, default = rates(p[, 1]), no_thinning = rates(p[, 2]), spread_to_mc_se = spread
  )
}

publish(
  rows_of(cases, function(case) do.call(rbind, lapply(case[[2]], study, draw_fiber = case[[1]]))),
  "calibration"
)
