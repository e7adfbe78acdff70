# Tunes the swap chain on a fiber of graphs, from starts that are found without the data's edges.

# A state with the data's totals and nothing else of them: ends are handed out in order.
canonical_state <- function(graph) {
  group <- vertex_groups(graph)
  ends <- rbind(graph$from, graph$to)
  groups <- sorted_pairs(matrix(group[ends], 2), graph$directed)
  role <- if (graph$directed) c(row(ends)) else integer(length(ends))
  state <- integer(length(ends))
  state[order(role, groups)] <- ends[order(role, group[ends], ends)]
  if (graph$model == "sbm") state <- match(groups, group)
  state - 1L
}

graph_starts <- function(graph, core, n_starts) {
  asked <- list(graph = core, state = canonical_state(graph), n_mutual = 0)
  if (has_dyads(graph)) asked$n_mutual <- sum(is_returned(graph)) / 2
  starts <- list()
  for (seed in draw_seeds(n_starts)) {
    state <- .Call(C_graph_start, c(asked, list(seed = seed)))
    if (is.null(state)) break
    if (has_dyads(graph)) state <- as.vector(matrix(state, 2)[, order(state[c(TRUE, FALSE)])])
    starts <- c(starts, list(state))
  }
  starts
}

# Swaps within the fiber are known to connect it in these cases (Ryser 1957; Taylor 1981).
swaps_suffice <- function(graph) {
  graph$model == "sbm" || (graph$model %in% c("beta", "rasch") && nrow(graph$forbidden) == 0 &&
    (!graph$directed || !is.null(graph$side)))
}

fitted_reciprocity <- function(fit) {
  if (is.null(fit$mutual)) return(1)
  ratio <- fit$mutual * fit$none / (fit$mean * t(matrix(fit$mean, fit$n_classes)))
  ratio <- ratio[is.finite(ratio) & ratio > 0]
  if (length(ratio) == 0) 1 else min(1e9, max(1e-9, stats::median(ratio)))
}

# Gives the engine with its `accepted` share of steps. The weight of a violation is lowered until
# the chain spends most of its time in the fiber.
swap_engine <- function(f, core, start, target) {
  m <- length(f$graph$from)
  engine <- list(
    kind = "swaps", graph = core, uniform = target == "uniform", violation_weight = 0,
    reciprocity = fitted_reciprocity(f$fit), longest = 1e4 + 500 * m, statistics = character()
  )
  trial <- function(steps) {
    .Call(C_swap_trial, c(engine, list(state = start, steps = steps, seed = draw_seeds(1))))
  }
  rates <- trial(2e4 + min(m, 1e6))
  if (!swaps_suffice(f$graph)) {
    engine$violation_weight <- min(0.5, 1 / (m * max(1e-9, 1 - rates$accepted)))
    wanted <- 0.6 * rates$inside
    for (attempt in 1:8) {
      rates <- trial(5e4 + min(50 * m, 3 * m + 3e6))
      if (rates$inside >= wanted) break
      engine$violation_weight <- engine$violation_weight / 3
    }
  }
  c(engine, rates)
}

# Pairs of vertices mix faster as cells when they have many edges each, or few swaps succeed.
prefers_cells <- function(graph, accepted = 1) {
  cells <- graph_cell_count(graph)
  cells <= 5e4 && (length(graph$from) > 2 * cells || accepted < 0.004)
}

suits_bits <- function(graph) {
  graph$model %in% c("beta", "rasch") && !graph$directed && !graph$multigraph &&
    nrow(graph$forbidden) == 0 && graph$n <= 16384
}

# Edges that take turns must be listed at random, or the chain would depend on the data's own list.
shuffled_state <- function(state, graph) {
  edges <- matrix(state, 2)[, sample.int(length(state) / 2), drop = FALSE]
  turned <- if (is.null(graph$side)) {
    stats::runif(ncol(edges)) < 0.5
  } else {
    graph$side[edges[1, ] + 1] == 1
  }
  edges[, turned] <- edges[2:1, turned]
  as.vector(edges)
}

# The fiber whose edges are swapped: that of the complement, if the graph is dense.
swapped_fiber <- function(f) {
  graph <- f$graph
  f$lists_absent <- suits_bits(graph) && length(graph$from) > 0.6 * graph_cell_count(graph)
  if (!f$lists_absent) return(f)
  edges <- absent_edges(rbind(graph$from, graph$to), graph)
  f$graph[c("from", "to")] <- list(edges[1, ], edges[2, ])
  f$fit$mean <- 1 - f$fit$mean
  f
}

# NULL if the network mixes faster as a fiber of cells.
swap_plan <- function(f, request) {
  begin_phase("Tuning")
  if (prefers_cells(f$graph)) return(NULL)
  swapped <- swapped_fiber(f)
  graph <- swapped$graph
  m <- length(graph$from)
  core <- core_graph(graph)
  # A pilot takes some hundreds of draws, which a short run on a large graph cannot repay.
  has_pilot <- m <= 2e4 || (m <= 2e5 && (request$n >= 2000 || !swaps_suffice(graph)))
  found <- graph_starts(graph, core, if (m <= 200) 8 else if (has_pilot) 4 else 1)
  starts <- if (length(found) > 0) found else list(graph_state(graph))
  engine <- swap_engine(swapped, core, starts[[1]], request$target)
  if (prefers_cells(graph, engine$accepted)) return(NULL)
  engine$graph <- core_graph(f$graph, f$fit)
  states <- c(list(graph_state(graph)), if (has_pilot) rep_len(starts, max(4, length(starts))))
  if (suits_bits(graph)) {
    engine[c("kind", "n_absent")] <- list("bit_swaps", m * swapped$lists_absent)
    states <- lapply(states, shuffled_state, graph)
  }
  memory <- swap_memory(swapped, engine)
  pilot <- if (has_pilot) {
    run_pilot(pilot_arguments(engine, states[-1], memory, f, request), "swaps", length(found))
  } else {
    assumed_pilot(engine, "swaps", length(found), memory, 12, request$n)
  }
  if (swapped$lists_absent) class(f) <- c("complement_fiber", class(f))
  tuned_plan(f, request, pilot, states[[1]])
}

# The steps in which an edge's presence is forgotten, on average.
swap_memory <- function(f, engine) {
  m <- length(f$graph$from)
  moved <- (if (f$graph$model == "sbm") 1 else 2) * max(engine$accepted, 1e-4) / engine$inside
  crowding <- if (f$graph$multigraph) 0 else sum(f$fit$n_pairs * f$fit$mean^2) / m
  m * max(0.1, 1 - crowding) / moved * if (has_dyads(f$graph)) 4 else 1
}

swap_sampler <- new_sampler(
  serves = c("auto", "walk"),
  cost = function(f, request) pilot_budget,
  obstacle = function(f, request, rival) if (!inherits(f, "graph_fiber")) "",
  plan = function(f, request, rival) swap_plan(f, request)
)
