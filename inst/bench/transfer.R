# The paper's policy, trained on a multigraph and run where every edge is multiplied.
source("common.R")
scales <- c(1, 2, 5, 10)
n_seeds <- 3

# Distinct points at each scale, summed over the parts, for a policy of so many training steps.
points_found <- function(parts, steps, n_steps) {
  rowSums(vapply(parts, function(adjacency) {
    at <- function(scale) fiber(scale * adjacency, "beta", multigraph = TRUE)
    policy <- fiber_train(at(1), policy = "gaussian", reward = "paper", steps = steps)
    vapply(scales, function(scale) fiber_explore(at(scale), policy, n_steps)$points, 0)
  }, scales))
}

compare <- function(case) {
  summaries <- lapply(c(trained = case$steps, untrained = 0), function(steps) {
    runs <- replicate(n_seeds, points_found(case$parts, steps, case$n_steps))
    data.frame(mean = rowMeans(runs), se = apply(runs, 1, stats::sd) / sqrt(n_seeds))
  })
  data.frame(scale = scales, do.call(cbind, summaries))
}

adjacency_of <- function(g) igraph::as_adjacency_matrix(g, sparse = FALSE)
small <- igraph::sample_gnp(50, 0.3)
large <- igraph::sample_gnp(1000, 0.3)
parts <- lapply(fiber_split(large, "induced", 10)$vertices, function(members) {
  adjacency_of(igraph::induced_subgraph(large, members))
})
publish(rows_of(list(
  "50 vertices" = list(parts = list(adjacency_of(small)), steps = 1e4, n_steps = 2000),
  "1,000 vertices, in parts" = list(parts = parts, steps = 2000, n_steps = 300)
), compare), "transfer")
