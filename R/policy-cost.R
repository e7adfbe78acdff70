# The linear cost of fiber_explore(): reading it, and the search that follows it.

# Temperatures, as shares of the cost of a typical move. At first a third of such rises are kept,
# and at last only far smaller ones.
search_temperatures <- c(hot = 1, cold = 0.03)
# A search cools this many times, since one cooling can end in a local minimum.
search_coolings <- 4
# A change below this share of the largest cost is rounding.
least_cost_change <- 1e-12

read_cost <- function(cost, shape, ignored = FALSE) {
  if (is.data.frame(cost) || inherits(cost, "Matrix")) cost <- as.matrix(cost)
  if (!is.numeric(cost)) abort("argument", "`cost` must be numeric.")
  cost <- replace(as.double(check_cell_shape(cost, shape, "cost")), ignored, 0)
  if (!all(is.finite(cost))) {
    abort(
      "argument", "`cost` is not finite in cell ", cell_labels(which(!is.finite(cost))[1], shape),
      ". To keep a cell empty, make it a structural zero."
    )
  }
  if (!is.finite(sum(abs(cost)) * .Machine$integer.max)) {
    abort("argument", "`cost` is too large to be added up. Divide it by a constant.")
  }
  cost
}

# The cost of an edge at each place of the network's matrix.
read_edge_costs <- function(cost, graph) {
  extent <- as.integer(graph$form$dim %||% c(graph$n, graph$n))
  if (length(dim(cost)) != 2) {
    abort(
      "argument", "`cost` must be a ", extent[1], " x ", extent[2],
      " matrix of the cost of each edge."
    )
  }
  shape <- list(size = prod(extent), dim = extent, dimnames = matrix_labels(graph))
  loops <- if (graph$form$kind != "incidence") seq(1, shape$size, by = graph$n + 1)
  cost <- array(read_cost(cost, shape, loops), extent)
  if (is_symmetric_form(graph) && !isSymmetric(cost)) {
    abort("argument", "`cost` must be symmetric, since the network is undirected.")
  }
  cost
}

edge_costs <- function(cost, edges, graph) cost[t(matrix_places(edges, graph))]

# The cost of each cell of a fiber of cells.
cell_costs <- function(cost, f) {
  graph <- fiber_network(f)
  if (is.null(graph)) return(read_cost(cost, f$shape))
  cost <- read_edge_costs(cost, graph)
  forth <- edge_costs(cost, rbind(f$shape$from, f$shape$to), graph)
  if (!has_dyads(graph)) return(forth)
  back <- edge_costs(cost, rbind(f$shape$to, f$shape$from), graph)
  as.vector(outer(dyad_forth, forth) + outer(dyad_back, back))
}

# The trainer's arguments for a search of `steps`, in units of the cost of a typical one of the
# `moves`. There are none if the cost is the same throughout the fiber.
search_arguments <- function(cost, moves, steps) {
  if (is.null(cost)) return(NULL)
  changes <- abs(rowsum(cost[moves$i + 1] * moves$x, sparse_entry_columns(moves)))
  changes <- changes[changes > least_cost_change * max(abs(cost))]
  if (length(changes) == 0) return(NULL)
  c(as.list(search_temperatures), list(
    has_cost = TRUE, cost = cost / stats::median(changes),
    cooling = max(1, ceiling(steps / search_coolings))
  ))
}

# The paper's policy, trained with the fall in cost added to its reward.
train_on_cost <- function(f, setting, cost, control) {
  policy <- new_policy(f, control)
  steps <- control$steps %||% policy_kinds$gaussian$steps
  search <- search_arguments(cost, setting$engine$moves, steps)
  run <- run_trainer(f, setting, policy, control, as.list(search))
  replace(policy, c("weights", "critic"), run[c("weights", "critic")])
}

best_point <- function(f, counts, cost) {
  list(
    best = as_point(f, counts[f$free]), best_cost = sum(cost * counts),
    data_cost = sum(cost * f$counts)
  )
}

# The whole graph, with the edges within each part replaced by those of its `counts`.
best_of_parts <- function(parts, fibers, counts, cost) {
  graph <- parts$graph
  edges <- rbind(graph$from, graph$to)
  part <- replace(
    -seq_len(graph$n), unlist(parts$vertices), rep(seq_along(fibers), lengths(parts$vertices))
  )
  lift <- function(f, counts, vertices) vertices[cell_edges(counts, f$shape)]
  within <- unlist(Map(lift, fibers, counts, parts$vertices))
  best <- matrix(c(edges[, part[graph$from] != part[graph$to]], within), 2)
  list(
    best = network_maker(graph)(best), best_cost = sum(edge_costs(cost, best, graph)),
    data_cost = sum(edge_costs(cost, edges, graph))
  )
}
