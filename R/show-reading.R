# What a printout says of how the data were read.

counted <- function(n, one, several = paste0(one, "s")) {
  paste(format_count(n), if (n == 1) one else several)
}

reading_words <- function(f) {
  if (inherits(f, "sequence_fiber")) {
    return(paste0(
      "Read as a sequence of ", sequence_words(f), ". The cells are its runs of ", f$order + 2, "."
    ))
  }
  graph <- fiber_network(f)
  if (!is.null(graph)) return(graph_reading_words(graph))
  reading <- f$reading %||% new_reading()
  c(
    paste0(
      "Read as ", shape_words(f, reading), ", with a total count of ",
      format_count(sum(as.double(f$counts))), source_words(reading), "."
    ),
    left_out_words(reading), absent_words(reading),
    if (length(reading$unused_columns) > 0) {
      paste0("Columns not used: ", quoted(reading$unused_columns), ".")
    },
    if (length(reading$added_levels) > 0) {
      paste0(
        "Added with counts of zero to the side that lacked it: ", quoted(reading$added_levels), "."
      )
    }
  )
}

sequence_words <- function(f) {
  labels <- f$sequence$labels
  paste0(
    counted(length(f$sequence$codes), "value"), " in ", counted(length(labels), "state"), " (",
    quoted(labels), ")"
  )
}

graph_reading_words <- function(graph) {
  vertices <- if (is.null(graph$side)) {
    counted(graph$n, "vertex", "vertices")
  } else {
    paste(paste(format_count(tabulate(graph$side + 1L, 2)), collapse = " + "), "vertices")
  }
  paste0(
    "Read as ", if (graph$directed) "a directed" else "an undirected", " network of ", vertices,
    " and ", counted(length(graph$from), "edge"), "."
  )
}

shape_words <- function(f, reading) {
  extent <- f$shape[["dim"]]
  variables <- reading$variables %||% Filter(nzchar, names(f$shape$dimnames))
  shown <- c(
    encodeString(as.character(utils::head(variables, 12))), if (length(variables) > 12) "..."
  )
  size <- if (length(extent) > 1) {
    paste("a", paste(extent, collapse = " x "), "table")
  } else {
    counted(length(f$counts), "cell")
  }
  if (length(shown) == 0) size else paste0(size, " (", toString(shown), ")")
}

source_words <- function(reading) {
  if (reading$rows_are_cases) return(", one for each row")
  columns <- reading$count_columns
  if (length(columns) > 0) {
    paste0(" from the column", if (length(columns) > 1) "s", " ", quoted(columns))
  }
}

left_out_words <- function(reading) {
  c(
    if (reading$left_out > 0) {
      paste0("Left out for a missing value: ", counted(reading$left_out, "case"), ".")
    },
    if (reading$rows_left_out > 0) {
      paste0("Left out for a missing value: ", counted(reading$rows_left_out, "row"), ".")
    }
  )
}

absent_words <- function(reading) {
  if (reading$n_absent == 0) return(NULL)
  shown <- c(reading$absent_cells, if (reading$n_absent > length(reading$absent_cells)) "...")
  paste0(
    counted(
      reading$n_absent, "cell has no row, and is a structural zero",
      "cells have no row, and are structural zeros"
    ),
    ": ", toString(shown), ". Add a row with a count of 0 for any that could have occurred."
  )
}
