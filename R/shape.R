# A shape puts a vector of cells back in the form of the input, and names cells in messages.

new_shape <- function(x) {
  list(
    size = length(x), dim = dim(x), dimnames = dimnames(x), names = if (is.null(dim(x))) names(x),
    is_table = is.table(x)
  )
}

as_shape <- function(values, shape) {
  if (is.null(shape[["dim"]])) return(stats::setNames(values, shape[["names"]]))
  out <- array(values, shape[["dim"]], shape$dimnames)
  if (shape$is_table) class(out) <- "table"
  out
}

cell_labels <- function(cells, shape) {
  if (!is.null(shape$graph)) return(pair_labels(cells, shape))
  if (is.null(shape[["dim"]])) return(paste0("[", shape[["names"]][cells] %||% cells, "]"))
  at <- arrayInd(cells, shape[["dim"]])
  parts <- lapply(seq_len(ncol(at)), function(k) shape$dimnames[[k]][at[, k]] %||% at[, k])
  paste0("[", do.call(paste, c(parts, sep = ", ")), "]")
}

refuse_cell <- function(bad, values, shape, ...) {
  if (!any(bad)) return(invisible())
  first <- which(bad)[1]
  shown <- if (is.character(values)) quoted(values[first]) else format(values[first], digits = 15)
  abort("input", "Cell ", cell_labels(first, shape), " holds ", shown, ", ", ...)
}

# A function from a state of the core to the table or graph that it stands for.
point_maker <- function(f) {
  if (isTRUE(f$lists_absent)) {
    return(function(state) as_network(absent_edges(matrix(state + 1L, 2), f$graph), f$graph))
  }
  if (is_graph_fiber(f)) return(function(state) as_network(matrix(state + 1L, 2), f$graph))
  all_cells <- function(state) replace(f$counts, f$free, state)
  if (is.null(f$shape$graph)) return(function(state) as_shape(all_cells(state), f$shape))
  function(state) as_network(cell_edges(all_cells(state), f$shape), f$shape$graph)
}

# `states` holds `n` of them, one after another.
as_points <- function(states, n, f) {
  states <- matrix(states, ncol = n)
  make <- point_maker(f)
  lapply(seq_len(n), function(k) make(states[, k]))
}
