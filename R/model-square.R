# Square tables, whose rows and columns have the same levels.

is_square_model <- function(model, options) {
  length(model) == 1 && (model %in% c("symmetry", "quasi-symmetry") ||
    (model == "quasi-independence" && is.null(options$structural_zeros)))
}

# Gives each side the levels that only the other has, with counts of zero.
pad_square <- function(tabulation, options) {
  table <- tabulation$table
  if (length(dim(table)) != 2) return(tabulation)
  rows <- rownames(table)
  columns <- column_twins(rownames(table), colnames(table))
  can_pad <- any(columns %in% rows) && !anyDuplicated(rows) && !anyDuplicated(columns)
  if (!can_pad || setequal(rows, columns)) return(tabulation)
  levels <- if (all(rows %in% columns)) columns else union(rows, columns)
  numbers <- text_to_number(levels)
  if (!anyNA(numbers)) levels <- levels[order(numbers)]
  if (!options$as_is) check_levels_differ(rows, columns, !anyNA(numbers))
  check_limit(length(levels)^2, "cells")
  labels <- stats::setNames(list(levels, levels), names(dimnames(table)))
  padded <- array(0, lengths(labels, FALSE), labels)
  padded[match(rows, levels), match(columns, levels)] <- table
  tabulation$table <- if (is.table(table)) as.table(padded) else padded
  tabulation$reading$added_levels <- setdiff(levels, intersect(rows, columns))
  tabulation
}

check_levels_differ <- function(rows, columns, are_numbers) {
  check_labels(union(rows, columns), "the rows and columns")
  is_renamed <- !are_numbers && length(rows) == length(columns) &&
    all(rows == columns | (!rows %in% columns & !columns %in% rows))
  if (is_renamed) {
    abort(
      "model", "A square table needs the same levels in its rows and columns, but row ",
      quoted(setdiff(rows, columns)), " stands where column ", quoted(setdiff(columns, rows)),
      " does. Give them one name if they are one level, or set `as_is = TRUE` if they are not."
    )
  }
}

# For each cell of a square table, its row and the row that its column stands for.
square_cells <- function(table, name) {
  needs_axes(table, name, 2)
  twin <- match(column_twins(rownames(table), colnames(table)), rownames(table))
  if (nrow(table) != ncol(table) || (anyNA(twin) && !all(is.na(twin))) || anyDuplicated(twin, NA)) {
    abort(
      "model", "The model ", quoted(name), " needs a square table with the same levels in its ",
      "rows and columns."
    )
  }
  if (all(is.na(twin))) twin <- seq_len(ncol(table))
  list(row = as.vector(row(table)), column = twin[col(table)])
}
