# Tables, arrays and vectors of counts.

# Gives an array or vector of checked counts.
read_table <- function(x, options) {
  if (is.data.frame(x)) x <- frame_to_table(x, options)
  if (inherits(x, "ftable")) x <- as.table(x)
  if (inherits(x, "Matrix")) {
    check_limit(prod(dim(x)), "cells")
    x <- as.matrix(x)
  }
  if (!is.atomic(x) || is.factor(x) || is.null(x)) {
    abort(
      "input", "`x` must be a table, data frame, formula, fitted model or graph, not an object ",
      "of class ", quoted(class(x)[1]), ". One factor needs a second as `model`, or table()."
    )
  }
  if (length(x) == 0) abort("input", "`x` has no cells.")
  check_limit(length(x), "cells")
  shape <- new_shape(x)
  may_miss <- read_mask(options$structural_zeros, list(shape = shape))
  table <- as_shape(read_counts(x, shape, may_miss), shape)
  if (!options$as_is && !is.null(dim(table))) {
    for (k in seq_along(dimnames(table))) check_labels(dimnames(table)[[k]], axis_names(table)[k])
    check_no_missing_level(table)
    check_no_totals(table)
  }
  table
}

axis_names <- function(table) {
  given <- names(dimnames(table)) %||% character(max(1, length(dim(table))))
  ifelse(is.na(given) | !nzchar(given), paste0("Var", seq_along(given)), given)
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

check_labels <- function(labels, variable) {
  labels <- unique(labels)
  folded <- fold_label(labels)
  clash <- anyDuplicated(folded)
  if (clash > 0) {
    abort(
      "input", "The labels ", quoted(labels[folded %in% folded[clash]]), " of ", quoted(variable),
      " differ only in case or spaces, or by as little. Merge them, or set `as_is = TRUE` if they ",
      "are distinct."
    )
  }
}

check_no_missing_level <- function(table) {
  for (k in which(vapply(dimnames(table), anyNA, NA))) {
    if (any(apply(table, k, sum)[is.na(dimnames(table)[[k]])] > 0)) {
      abort(
        "input", quoted(axis_names(table)[k]), " is missing (NA) for some cases. Leave them out, ",
        "or set `as_is = TRUE` to make them a level."
      )
    }
  }
}

is_total_label <- function(labels) {
  grepl("^(grand|row|col|column)?[._]?(sum|total)s?:?$", fold_label(labels))
}

# For one axis: the level that looks like the total of the others, and how sure that is.
find_total <- function(table, axis) {
  n <- dim(table)[axis]
  none <- c(level = NA, evidence = 0)
  if (n < 3) return(none)
  slices <- matrix(aperm(table, c(axis, seq_along(dim(table))[-axis])), n)
  sums <- colSums(slices)
  labels <- dimnames(table)[[axis]] %||% character(n)
  for (level in if (any(sums > 0)) unique(c(which(is_total_label(labels)), n, 1))) {
    is_sum <- all(2 * slices[level, ] == sums)
    is_named <- is_total_label(labels[level]) && all(t(slices) <= slices[level, ])
    # Small counts add up by chance; this is about the log odds against that.
    evidence <- if (is_named) Inf else if (is_sum) sum(log1p(pi * sums / 2)) / 2
    if (!is.null(evidence)) return(c(level = level, evidence = evidence))
  }
  none
}

check_no_totals <- function(table) {
  found <- vapply(seq_along(dim(table)), find_total, c(level = 0, evidence = 0), table = table)
  if (sum(found["evidence", ]) < 8) return(invisible())
  axis <- which.max(found["evidence", ])
  level <- found["level", axis]
  abort(
    "input", "Level ", quoted(dimnames(table)[[axis]][level] %||% level), " of ",
    quoted(axis_names(table)[axis]), " looks like the total of the others. Remove the totals ",
    "(margins) from the table, or set `as_is = TRUE` if it is a level like any other."
  )
}

is_label_pair <- function(x, y) {
  is_labels <- function(v) is.atomic(v) && is.null(dim(v)) && length(v) > 1
  is_labels(x) && is_labels(y)
}

read_label_pair <- function(x, y, options) {
  if (length(x) != length(y)) {
    abort("input", "The two factors have lengths ", length(x), " and ", length(y), ".")
  }
  read_table(cross_classify(list(x = x, y = y), rep(1, length(x))), options)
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
  if (is.factor(column)) return(column)
  values <- unique(column)
  keys <- if (is.character(values)) enc2utf8(values) else values
  values <- values[order(keys, method = "radix")]
  structure(match(column, values), levels = as.character(values), class = "factor")
}

cross_classify <- function(columns, counts) {
  factors <- Map(as_levels, columns, names(columns))
  extent <- vapply(factors, nlevels, 0L, USE.NAMES = FALSE)
  check_limit(prod(extent), "cells", "Leave out identifiers and continuous variables.")
  cell <- grid_position(do.call(cbind, lapply(factors, as.integer)), extent)
  sums <- sum_by_group(counts, cell, prod(extent))
  structure(array(sums, extent, lapply(factors, levels)), class = "table")
}
