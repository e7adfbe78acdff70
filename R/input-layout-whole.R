# The layout of a data frame when no formula picks its columns, so that each must be accounted for.

whole_frame_layout <- function(x, columns, asked) {
  free <- setdiff(columns$names, asked$named)
  by_name <- named_counts(columns, free)
  labels <- c(asked$named, free[columns$kind[free] == "label"])
  labels <- setdiff(labels, remarks(x, columns, setdiff(labels, asked$named)))
  if (!asked$as_is) check_no_merged_cells(x[labels])
  key <- find_key(
    columns, labels[!columns$is_identifier[labels]], setdiff(free, c(labels, by_name))
  )
  has_row_names <- is.character(attr(x, "row.names"))
  row_labels <- labels[columns$values[labels] == columns$n]
  if (length(row_labels) == 0 && length(labels) == 0 && columns$kind[1] == "either") {
    row_labels <- columns$names[1][columns$values[1] == columns$n]
  }
  numbers <- free[columns$kind[free] == "number"]
  is_wide <- length(setdiff(labels, row_labels)) == 0 &&
    (length(row_labels) > 0 || (has_row_names && length(by_name) == 0))
  if (is_wide && (length(numbers) > 0 || sum(columns$kind != "label") > 1)) {
    counts <- setdiff(free[columns$kind[free] != "label"], row_labels)
    return(new_layout(utils::head(row_labels, 1), wide_counts(columns, counts, asked)))
  }
  counts <- long_counts(columns, asked, key, by_name, free, labels)
  new_layout(labels_beside(x, columns, counts, asked), counts)
}

# The column of counts of a tally, or none if each row is a case.
long_counts <- function(columns, asked, key, by_name, free, labels) {
  if (length(by_name) > 1) refuse_rivals(columns, asked, by_name)
  # Digits that tell no more rows apart, where each row has its own labels, are spoilt counts.
  is_cells <- is_tally(key, key$names)
  numbers <- measurements(columns, free, key, if (length(by_name) > 0) by_name)
  if (!is_cells) numbers <- numbers[columns$kind[numbers] == "number"]
  whole <- numbers[columns$is_whole[numbers]]
  if (length(by_name) == 1) return(confirm_frame_counts(columns, asked, by_name, key, whole))
  codes <- setdiff(key$names[columns$kind[key$names] == "number"], asked$named)
  if (length(numbers) == 0 && are_variables(columns, codes, key, asked)) return(character())
  if (is_cells && length(codes) == 0 && length(key$names) > 1) {
    numbers <- underived(columns, numbers, key)
    if (length(numbers) == 1) return(numbers)
  }
  refuse_numbers(columns, asked, intersect(columns$names, c(codes, numbers)), labels)
}

# Codes that recur beside one other variable are the second: as counts they would leave no table.
are_variables <- function(columns, codes, key, asked) {
  length(codes) == 0 || all(
    length(codes) == 1, length(key$names) == 2, is.null(asked$model),
    columns$values[codes] <= most_coded_values,
    columns$n > most_rows_per_cell * n_combinations(columns, key$names)
  )
}

confirm_frame_counts <- function(columns, asked, name, key, whole) {
  if (key$is_distinct) {
    is_rival <- columns$values[whole] > 1 & (key$is_full | columns$values[whole] > columns$n / 2)
    if (name != "Freq" && any(is_rival)) {
      refuse_rivals(columns, asked, c(whole[is_rival], name), key)
    }
    if (is_tally(key, key$names) || has_count_name(name, "strong")) return(name)
  }
  asked$named <- key$names
  if (length(confirm_named_counts(columns, asked, name, key, name)) == 0) return(character())
  name
}

refuse_numbers <- function(columns, asked, numbers, labels) {
  whole <- numbers[columns$is_whole[numbers]]
  is_ordered <- function(v) !anyNA(v) && !is.unsorted(v, strictly = TRUE)
  has_heading <- length(labels) == 0 && length(whole) > 2 && is_ordered(columns$numbers[[whole[1]]])
  labels <- labels[!columns$is_identifier[labels]]
  is_coded <- all(columns$values[numbers] <= columns$n / 2)
  is_pair <- length(whole) == 2 && is_part_of(columns, whole[1], whole[2]) && !is_coded
  calls <- c(
    if (is_pair) denominator_call(asked, whole[1], whole[2]),
    if (has_heading) wide_call(asked, whole[-1]), if (length(whole) > 1) wide_call(asked, whole),
    if (length(columns$names) > 2) counts_calls(asked, rev(whole)),
    if (is_coded) cases_call(asked), if (length(labels) > 1) variables_call(labels, FALSE),
    if (length(columns$names) == 2 && length(whole) == 2) edge_list_call
  )
  words <- paste0(
    "It is unclear whether the numbers in ", quoted(numbers), " are counts or labels. Say so with ",
    "`counts`, or name the variables in a formula."
  )
  if (length(calls) == 0) abort("input", words) else abort_with_calls(words, calls)
}

# Text that is blank in many rows, where the other labels do not need it.
remarks <- function(x, columns, labels) {
  n_blank <- vapply(x[labels], function(v) sum(is_blank(v)), 0)
  is_free_text <- n_blank > 0 & columns$values[labels] > columns$n / 2
  sparse <- labels[is_free_text | n_blank >= max(2, columns$n / 3)]
  others <- setdiff(labels, sparse)
  has_numbers <- any(columns$kind == "number" & !columns$is_identifier)
  if (has_numbers && length(others) > 0 && n_combinations(columns, others) == columns$n) sparse
}

# The variables of the table, once the counts are known.
labels_beside <- function(x, columns, counts, asked) {
  labels <- setdiff(columns$names, counts)
  if (asked$as_is && !is.null(asked$counts)) return(labels)
  free <- setdiff(labels, asked$named)
  labels <- setdiff(labels, remarks(x, columns, free[columns$kind[free] == "label"]))
  if (length(counts) > 1) return(wide_labels(columns, labels, asked))
  is_id <- columns$is_identifier[labels] & !labels %in% asked$named & !asked$as_is
  if (sum(!is_id) >= 2) labels <- labels[!is_id]
  if (length(counts) == 0 && is.null(asked$counts)) {
    labels <- setdiff(labels, named_counts(columns, setdiff(labels, asked$named)))
  }
  if (length(counts) == 1) labels <- tally_labels(columns, labels, counts, asked)
  if (!asked$as_is) check_are_variables(x, columns, labels, counts, asked)
  labels
}

# Numbers are labels of a wide table only where the text does not tell its rows apart.
wide_labels <- function(columns, labels, asked) {
  kept <- labels[columns$kind[labels] == "label" | labels %in% asked$named]
  for (name in setdiff(labels[order(columns$values[labels])], kept)) {
    if (n_combinations(columns, c(kept, name)) > n_combinations(columns, kept)) {
      kept <- c(kept, name)
    }
  }
  is_row_label <- columns$values[kept] == columns$n
  if (any(is_row_label) && length(asked$named) == 0) return(kept[is_row_label][1])
  intersect(labels, kept)
}

# Leaves out the numbers that describe a cell and do not classify it, such as its share.
tally_labels <- function(columns, labels, counts, asked) {
  is_text <- columns$kind[labels] == "label" | columns$is_factor[labels] | labels %in% asked$named
  key <- find_key(columns, labels[is_text], labels[!is_text])
  if (!key$is_distinct) return(labels)
  describes <- function(name) {
    key$is_full || !columns$is_whole[[name]] || is_derived(columns, name, counts, key$names)
  }
  setdiff(labels, Filter(describes, setdiff(labels, key$names)))
}

# Why a column may be no variable of the table, or NULL.
doubt_of_variable <- function(x, columns, name, others, has_counts) {
  n <- columns$n
  values <- columns$values[[name]]
  if (values == n && n > 2) return("is different in every row, like an identifier.")
  if (length(others) < 2) return(NULL)
  if (mean(is_blank(x[[name]])) >= 0.25) {
    "is often blank, like a column of remarks, and every row where it is would be left out."
  } else if (!has_counts && values > max(n / 2, most_coded_values)) {
    "is different in most rows, like a name or a date."
  } else if (has_counts && values > 1 && is_full_grid(columns, others)) {
    "tells no more rows apart, so it may describe the cells and not classify them."
  }
}

check_are_variables <- function(x, columns, labels, counts, asked) {
  for (name in if (length(labels) > 1) setdiff(labels, asked$named)) {
    others <- setdiff(labels, name)
    why <- doubt_of_variable(x, columns, name, others, length(counts) > 0)
    if (!is.null(why)) {
      abort_with_calls(paste("Column", quoted(name), why), c(
        variables_call(others, counts), "it is a variable of the table" = as_is_call(asked, counts)
      ))
    }
  }
}
