# Labels: comparing them, making them levels, and crossing them into a table.

is_blank <- function(column) {
  if (!is.character(column) && !is.factor(column)) return(is.na(column))
  values <- unique(column)
  is.na(column) | column %in% values[!nzchar(trim_spaces(values))]
}

# What is left of a label without case, spaces, a closing stop, or the ways to encode one letter.
fold_label <- function(labels) {
  text <- iconv(enc2utf8(as.character(labels)), "UTF-8", "UTF-8", sub = "byte")
  text <- tolower(chartr("\uff10-\uff19\uff21-\uff3a\uff41-\uff5a", "0-9A-Za-z", text))
  if (any(grepl("[\u0300-\u036f]", text, perl = TRUE))) {
    text <- gsub("[a-z][\u0300-\u036f]+|[\u00c0-\u024f]", "?", text, perl = TRUE)
  }
  gsub("[\\s\u00a0]+|(?<=[a-z])[.]$", "", text, perl = TRUE)
}

# The first set of labels that are probably one label typed in several ways, or NULL. Case is meant
# in genotypes (AA, Aa, aa), and where it is all that tells any label from the others (A, a).
near_duplicates <- function(labels) {
  labels <- unique(as.character(labels))
  folded <- fold_label(labels)
  if (!anyDuplicated(folded)) return(NULL)
  is_genotype <- grepl("^(([a-z])[/|]?\\2[;_]?)+$", folded, perl = TRUE) |
    all(folded %in% folded[1])
  case_is_meant <- is_genotype & grepl("^[A-Za-z/|;_]+$", labels, useBytes = TRUE)
  untidy <- folded[!case_is_meant & folded %in% folded[duplicated(folded)]]
  if (length(untidy) > 0) labels[folded %in% untidy[1]]
}

check_labels <- function(labels, variable) {
  alike <- near_duplicates(labels)
  if (!is.null(alike)) {
    abort(
      "input", "The labels ", quoted(alike), " of ", quoted(variable), " differ only in case or ",
      "spaces, or by as little. Merge them, or set `as_is = TRUE` if they are distinct."
    )
  }
}

# The label of the row that each column stands for. read.csv() may have changed a column's name.
column_twins <- function(rows, columns) {
  if (is.null(rows) || is.null(columns) || all(columns %in% rows)) return(columns)
  mended <- tryCatch(make.names(rows), error = function(e) rows)
  ifelse(columns %in% rows | !columns %in% mended, columns, rows[match(columns, mended)])
}

# Sorts text by its bytes, so that the order of cells, and with it a seeded result, is the same in
# every locale.
as_levels <- function(column, name) {
  blank <- is_blank(column)
  if (any(blank)) {
    abort(
      "input", quoted(name), " is missing (NA or blank) in row ", which(blank)[1],
      ". Drop such rows, for instance with na.omit(), or give them a label."
    )
  }
  if (is.factor(column)) {
    is_empty <- !nzchar(trim_spaces(levels(column)))
    return(if (any(is_empty)) factor(column, levels(column)[!is_empty], exclude = NULL) else column)
  }
  values <- unique(column)
  keys <- if (is.character(values)) enc2utf8(values) else values
  values <- values[order(keys, method = "radix")]
  structure(match(column, values), levels = as.character(values), class = "factor")
}

# Which rows have every label. `columns` is a named list.
complete_rows <- function(columns) {
  blank <- lapply(columns, function(v) if (is.matrix(v)) rowSums(is.na(v)) > 0 else is_blank(v))
  complete <- !Reduce(`|`, blank)
  if (!any(complete)) {
    abort(
      "input", "No row is complete: each has a missing value in ",
      quoted(names(columns)[vapply(blank, any, NA)]), "."
    )
  }
  complete
}

cross_classify <- function(columns, counts) {
  factors <- Map(as_levels, columns, names(columns))
  extent <- vapply(factors, nlevels, 0L, USE.NAMES = FALSE)
  check_limit(prod(extent), "cells", "Leave out identifiers and continuous variables.")
  cell <- grid_position(do.call(cbind, lapply(factors, as.integer)), extent)
  sums <- sum_by_group(counts, cell, prod(extent))
  structure(array(sums, extent, lapply(factors, levels)), class = "table")
}

is_label_pair <- function(x, y) {
  is_labels <- function(v) is.atomic(v) && is.null(dim(v)) && length(v) > 1
  is_labels(x) && is_labels(y)
}

read_label_pair <- function(x, y, options) {
  if (length(x) != length(y)) {
    abort("input", "The two factors have lengths ", length(x), " and ", length(y), ".")
  }
  columns <- lapply(list(x = x, y = y), plain_column)
  complete <- complete_rows(columns)
  columns <- lapply(columns, `[`, complete)
  if (!options$as_is) warn_of_crossed_numbers(columns$x, columns$y)
  table <- cross_classify(columns, rep(1, sum(complete)))
  new_tabulation(read_table(table, options), new_reading(left_out = sum(!complete)))
}
