# A shape puts a vector of cells back in the form of the input, and names cells in messages.

new_shape <- function(x) {
  is_table <- inherits(x, "table")
  if (is_table) x <- unclass(x) # so that nothing below looks for a method
  extent <- dim(x)
  list(
    size = length(x), dim = extent, dimnames = dimnames(x), names = if (is.null(extent)) names(x),
    is_table = is_table
  )
}

as_shape <- function(values, shape) {
  attributes(values) <- if (is.null(shape[["dim"]])) {
    list(names = shape[["names"]])
  } else {
    list(dim = shape[["dim"]], dimnames = shape$dimnames, class = if (shape$is_table) "table")
  }
  values
}

cell_labels <- function(cells, shape) {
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

axis_names <- function(table) {
  given <- names(dimnames(table)) %||% character(max(1, length(dim(table))))
  ifelse(is.na(given) | !nzchar(given), paste0("Var", seq_along(given)), given)
}
