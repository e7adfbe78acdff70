# Statistics: those that the core knows by name, and functions of a table or graph.

# The columns of the core's rows (src/fiber/registry.h), and the names of two kinds of statistic.
registry <- new.env()

read_registry <- function() {
  list2env(.Call(C_known_statistics, list()), registry)
  registry$of_cells <- registry$name[registry$use == "cells"]
  registry$chi_squared <- registry$name[which(registry$has_chi_squared_limit)]
}

# The "total" is of a fiber's `scores`, which only a tilted fiber has.
is_cell_statistic <- function(statistic) {
  is.character(statistic) && any(registry$of_cells == statistic, statistic == "total")
}

has_chi_squared_limit <- function(statistic) {
  is.character(statistic) && any(registry$chi_squared == statistic)
}

statistic_symbol <- function(statistic) {
  symbol <- if (is.character(statistic)) registry$symbol[registry$name == statistic] else NA
  if (!is.na(symbol)) symbol
}

# The names that a user may ask for on this fiber.
offered_statistics <- function(f) {
  if (is_genotype_fiber(f)) return(c(registry$of_cells, names(genotype_statistics)))
  if (inherits(f, "table_fiber")) return(registry$of_cells)
  # Every sequence of a fiber has the same probability.
  if (inherits(f, "sequence_fiber")) return(setdiff(registry$of_cells, "probability"))
  graph <- fiber_network(f)
  uses <- c(
    "cells", "graphs", if (isTRUE(graph$directed)) "directed graphs",
    if (!is.null(graph$side)) "bipartite graphs"
  )
  registry$name[registry$use %in% uses]
}

# Gives a named list of names and functions.
read_statistics <- function(statistic, f) {
  statistics <- if (is.character(statistic) || is.list(statistic)) statistic else list(statistic)
  statistics <- as.vector(statistics, "list")
  known <- offered_statistics(f)
  if (length(statistics) == 0) refuse_statistic(known)
  labels <- names(statistics)
  if (is.null(labels)) labels <- rep_len("", length(statistics))
  for (k in seq_along(statistics)) {
    one <- statistics[[k]]
    is_known <- is.character(one) && length(one) == 1 && one %in% known
    if (!is_known && !is.function(one)) refuse_statistic(known, one)
    if (!nzchar(labels[k])) labels[k] <- if (is_known) one else "custom"
  }
  names(statistics) <- if (length(labels) > 1) make.unique(labels) else labels
  with_genotype_statistics(statistics, f)
}

# Those that compare the model with a larger one.
nested_names <- c("likelihood-ratio", "score")

is_nested_name <- function(one) is.character(one) && length(one) == 1 && one %in% nested_names

refuse_statistic <- function(known, asked = NULL) {
  if (is_nested_name(asked)) {
    abort(
      "argument", "The statistic ", quoted(asked), " compares the model with a larger one. Give ",
      "that as `against`."
    )
  }
  abort(
    "argument", "`statistic` must be a function, or among ", quoted(known, Inf),
    " for these data, or a list of both."
  )
}

# How a run gets the statistics: the core's own `names` come first, with `extra` ones that the test
# watches, then a `callback` gives the rest. `columns` finds the statistics asked for.
new_statistic_set <- function(f, statistics, extra = character()) {
  # The core measures the structure of a network only on a list of edges.
  is_native <- vapply(statistics, is_cell_statistic, NA) |
    (vapply(statistics, is.character, NA) & inherits(f, "graph_fiber"))
  names <- unique(c(unlist(statistics[is_native], use.names = FALSE), extra))
  columns <- length(names) + cumsum(!is_native)
  columns[is_native] <- match(unlist(statistics[is_native]), names)
  others <- statistics[!is_native]
  list(
    names = names, columns = columns, labels = names(statistics), n_callback = length(others),
    callback = if (length(others) > 0) state_measurer(f, others),
    functions = Filter(is.function, others)
  )
}

no_statistics <- new_statistic_set(NULL, list())

measure_set <- function(f, statistic_set, state) {
  own <- measure_state(f, statistic_set$names, state)
  c(own, if (statistic_set$n_callback > 0) statistic_set$callback(state))
}

state_measurer <- function(f, statistics) {
  each <- Map(function(statistic, label) {
    if (is.character(statistic)) return(cell_graph_statistic(f, statistic))
    if (inherits(statistic, "state_statistic")) {
      in_order <- order(f$free) # a chain has an order of its own
      return(function(state, point) statistic(state[in_order]))
    }
    function(state, point) call_statistic(statistic, label, point)
  }, statistics, names(statistics))
  # `point` is a promise, so it is built once, and only if a statistic needs it.
  measure <- function(state, point) {
    values <- numeric(length(each))
    for (k in seq_along(each)) values[k] <- each[[k]](state, point)
    values
  }
  function(state) measure(state, as_point(f, state))
}

call_statistic <- function(statistic, label, point) {
  value <- withCallingHandlers(statistic(point), error = function(e) {
    abort("statistic", "The statistic ", quoted(label), " failed: ", conditionMessage(e))
  })
  if (!(is.numeric(value) || is.logical(value)) || length(value) != 1 || !is.finite(value)) {
    shown <- if (is.atomic(value) && length(value) == 1) format(value) else "something else"
    abort(
      "statistic", "The statistic ", quoted(label), " must give one finite number for every point ",
      "of the fiber, and gave ", shown, "."
    )
  }
  as.double(value)
}

cell_graph_statistic <- function(f, name) {
  asked <- list(graph = core_graph(f$shape$graph), statistics = name)
  function(state, point) {
    edges <- cell_edges(replace(f$counts, f$free, state), f$shape)
    .Call(C_measure_graph, c(asked, list(state = as.vector(edges) - 1L)))
  }
}
