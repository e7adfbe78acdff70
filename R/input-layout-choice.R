# Which layout a data frame has.

# `asked` holds `formula` or `model`, the variables that they name, `counts` and `as_is`.
choose_layout <- function(x, asked) {
  counts <- read_count_names(asked$counts, names(x))
  picks_columns <- !is.null(asked$formula) && !asked$has_dot
  if (picks_columns && !is.null(counts)) return(new_layout(setdiff(asked$named, counts), counts))
  columns <- describe_columns(x)
  if (picks_columns) return(new_layout(asked$named, counts_beside(columns, asked)))
  if (is.null(counts)) return(whole_frame_layout(x, columns, asked))
  new_layout(labels_beside(x, columns, counts, asked), counts)
}

# NULL if the user has not said, and no names if each row is a case.
read_count_names <- function(counts, names) {
  if (is.null(counts)) return(NULL)
  if (isFALSE(counts)) return(character())
  if (!is.character(counts) || length(counts) == 0 || !all(counts %in% names) ||
    anyDuplicated(counts)) {
    abort(
      "argument", "`counts` must be FALSE, or name some of the columns ", quoted(names, 20), "."
    )
  }
  counts
}
