# Totals that were left among the counts.

# Small counts add up by chance, so a sum is taken for a total only past these log odds against
# that. Tables are often made by a program, thousands at a time; a file often has its totals.
total_evidence <- c(table = 8, file = 3.5)

# As fold_label() leaves them.
total_words <- do.call(paste0, expand.grid(
  c("", "grand", "row", "col", "column"), c("", ".", "_"), c("sum", "total"), c("", "s"), c("", ":")
))
summary_words <- c("subtotal", "sub-total", "%", "percent", "percentage")
computed_words <- c(total_words, summary_words)

is_total_label <- function(labels) fold_label(labels) %in% total_words

# Of the rows of `slices` that are `tried`, the first that looks like the total of the others, and
# how sure that is.
find_total <- function(slices, labels, tried = c(nrow(slices), 1)) {
  none <- c(level = NA, evidence = 0)
  sums <- colSums(slices)
  if (nrow(slices) < 3 || anyNA(sums) || !any(sums > 0)) return(none)
  is_named <- is_total_label(labels)
  for (level in unique(c(which(is_named), tried))) {
    if (is_named[level] && all(t(slices) <= slices[level, ])) {
      return(c(level = level, evidence = Inf))
    }
    if (all(2 * slices[level, ] == sums)) {
      says_so <- fold_label(labels[level]) %in% c("all", "(all)", "overall")
      return(c(level = level, evidence = if (says_so) Inf else sum(log1p(pi * sums / 2)) / 2))
    }
  }
  none
}

check_no_totals <- function(table, source = "table") {
  found <- vapply(seq_along(dim(table)), function(axis) {
    n <- dim(table)[axis]
    if (n < 3) return(c(level = NA, evidence = 0))
    slices <- matrix(aperm(table, c(axis, seq_along(dim(table))[-axis])), n)
    # Sorting the labels of a file may have put its total anywhere.
    tried <- if (source == "file") which.max(rowSums(slices)) else c(n, 1)
    find_total(slices, dimnames(table)[[axis]] %||% character(n), tried)
  }, c(level = 0, evidence = 0))
  if (sum(found["evidence", ]) < total_evidence[[source]]) return(invisible())
  axis <- which.max(found["evidence", ])
  level <- found["level", axis]
  abort(
    "input", "Level ", quoted(dimnames(table)[[axis]][level] %||% level), " of ",
    quoted(axis_names(table)[axis]), " looks like the total of the others. Remove the totals ",
    "(margins) from the data, or set `as_is = TRUE` if it is a level like any other."
  )
}

# The last row of a file, if its labels are missing or its own and its counts are the sums.
check_no_total_row <- function(counts, labels, row_names) {
  last <- nrow(counts)
  is_labelled <- any(
    vapply(labels, function(v) is_total_label(v[last]) && sum(v %in% v[last]) == 1, NA)
  )
  is_sum <- all(2 * counts[last, ] == colSums(counts)) || (is_labelled && all(counts == 1))
  if (last < 3 || !is_sum) return(invisible())
  is_odd <- function(v) is_blank(v[last]) || is_total_label(v[last])
  is_own <- function(v) sum(v %in% v[last]) == 1 && anyDuplicated(v) > 0
  if (any(vapply(labels, function(v) is_odd(v) || (last > 4 && is_own(v)), NA))) {
    abort(
      "input", "The last row (", row_names[last], ") looks like the total of the others. Drop it ",
      "with `head(x, -1)`, or set `as_is = TRUE` if it is a row like any other."
    )
  }
}

# Levels whose names say that they were computed from others.
check_no_summary_level <- function(dimnames) {
  for (labels in dimnames) {
    is_summary <- if (length(labels) > 2) fold_label(labels) %in% summary_words
    if (any(is_summary)) {
      abort(
        "input", "Level ", quoted(labels[is_summary][1]),
        " looks like a subtotal or percentage of ",
        "the others. Remove it, or set `as_is = TRUE` if it is a level like any other."
      )
    }
  }
}

# For a two-sided formula, whose rows are never laid out as a table.
check_no_total_level <- function(labels, counts, variable) {
  labels <- as.character(labels)
  sums <- sum_by_group(counts, value_ids(labels), length(unique(labels)))
  if (length(sums) < 3) return(invisible())
  largest <- unique(labels)[which.max(sums)]
  is_named <- is_total_label(largest) && 2 * max(sums) >= sum(sums)
  # Beside a chance sum, a total has as many rows as the others and about half of every count.
  is_sum <- 2 * max(sums) == sum(sums) && length(labels) > length(sums) &&
    is_rowwise_sum(split(counts, labels != largest), labels[labels != largest])
  if (is_named || is_sum) {
    abort(
      "input", "Level ", quoted(largest), " of ", quoted(variable), " looks like the total of ",
      "the others. Remove those rows, or set `as_is = TRUE`."
    )
  }
}

# Whether the k-th total is the sum of the k-th count of each other level.
is_rowwise_sum <- function(parts, labels) {
  totals <- parts[["FALSE"]]
  turn <- stats::ave(seq_along(labels), labels, FUN = seq_along)
  max(turn) == length(totals) && all(sum_by_group(parts[["TRUE"]], turn, max(turn)) == totals) &&
    sum(log1p(pi * totals)) / 2 >= total_evidence[["file"]]
}
