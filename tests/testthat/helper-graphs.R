random_adjacency <- function(n, directed, mean = 0.45, multigraph = FALSE) {
  x <- matrix(if (multigraph) stats::rpois(n * n, mean) else stats::rbinom(n * n, 1, mean), n)
  diag(x) <- 0
  if (!directed) x[lower.tri(x)] <- t(x)[lower.tri(x)]
  x
}

# Every graph with the totals of adjacency matrix `x`, as columns of adjacency matrices.
brute_graphs <- function(x, directed, model = "beta", blocks = NULL, forbidden = FALSE,
                         multigraph = FALSE) {
  n <- nrow(x)
  cells <- which((if (directed) row(x) != col(x) else row(x) < col(x)) & !forbidden)
  from <- row(x)[cells]
  to <- col(x)[cells]
  sends <- outer(1:n, from, "==")
  receives <- outer(1:n, to, "==")
  design <- if (model != "sbm") 1 * if (directed) rbind(sends, receives) else sends | receives
  if (!is.null(blocks)) {
    a <- blocks[from]
    b <- blocks[to]
    pair <- if (directed) paste(a, b) else paste(pmin(a, b), pmax(a, b))
    design <- rbind(design, 1 * outer(unique(pair), pair, "=="))
  }
  points <- brute_fiber(x[cells], design, if (multigraph) sum(x) else 1)
  graphs <- apply(points, 2, function(counts) {
    y <- replace(0 * x, cells, counts)
    if (directed) y else y + t(y)
  })
  mutual <- function(y) {
    degrees <- rowSums(y * t(matrix(y, n)))
    switch(model, "p1" = sum(degrees), "p1-dyad" = degrees, 0)
  }
  kept <- apply(graphs, 2, function(y) all(mutual(y) == mutual(x)))
  list(graphs = graphs[, kept, drop = FALSE], cells = points[, kept, drop = FALSE])
}

graph_kinds <- list(
  list(n = 6, directed = FALSE, model = "beta"),
  list(n = 5, directed = TRUE, model = "beta"),
  list(n = 5, directed = TRUE, model = "p1"),
  list(n = 5, directed = TRUE, model = "p1", forbid = TRUE),
  list(n = 7, directed = FALSE, model = "beta", forbid = TRUE),
  list(n = 5, directed = TRUE, model = "beta", forbid = TRUE),
  list(n = 5, directed = FALSE, model = "sbm", forbid = TRUE),
  list(n = 4, directed = TRUE, model = "sbm"),
  list(n = 7, directed = FALSE, model = "beta-sbm"),
  list(n = 6, directed = TRUE, model = "beta-sbm"),
  list(n = 5, directed = FALSE, model = "beta", multigraph = TRUE),
  list(n = 4, directed = TRUE, model = "beta", multigraph = TRUE, forbid = TRUE),
  list(n = 4, directed = FALSE, model = "sbm", multigraph = TRUE),
  list(n = 5, directed = TRUE, model = "p1-dyad"),
  list(n = 6, directed = TRUE, model = "p1-dyad", forbid = TRUE)
)

# The arguments of fiber() for a random graph of one kind.
random_graph_case <- function(kind, mean = 0.45) {
  multigraph <- isTRUE(kind$multigraph)
  x <- random_adjacency(kind$n, kind$directed, mean + 0.3 * multigraph, multigraph)
  forbidden <- x == 0 & random_adjacency(kind$n, kind$directed, 0.3 * isTRUE(kind$forbid)) == 1
  blocks <- if (grepl("sbm", kind$model)) sample(rep_len(1:2, kind$n))
  list(
    x = x, model = kind$model, directed = kind$directed, multigraph = multigraph, blocks = blocks,
    structural_zeros = forbidden
  )
}
