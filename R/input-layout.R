# Which columns of a data frame are labels, and which are counts. A frame may have a row for each
# case, a row for each cell (a tally), or a column of counts for each outcome (a wide table). A
# reading is taken only if no other is sensible; otherwise the error gives the call for each.

# Distinct rows show a tally once this many pairs of cases would have agreed by chance. More are
# asked of columns that were picked because they tell the rows apart.
least_coincidences <- c(named = 0.5, picked = 2.5)

# With more other columns than this, distinct rows are cases, such as the visits of patients.
most_tally_extras <- 3

# Tallies are stacked a few times at most; cases repeat more.
most_rows_per_cell <- 3

new_layout <- function(labels, counts = character()) list(labels = labels, counts = counts)

is_tally <- function(key, named) {
  chosen <- if (all(key$names %in% named) && !key$is_scatter) "named" else "picked"
  key$is_distinct && key$coincidences >= least_coincidences[[chosen]]
}

# For distinct rows. A full grid of a few levels each is a tally whatever stands beside it.
describes_cases <- function(columns, key, named) {
  picked <- setdiff(key$names, named)
  is_grid <- key$is_full && all(columns$values[picked] <= most_coded_values)
  extras <- setdiff(columns$names[!columns$is_identifier], key$names)
  length(picked) > 0 && !is_grid && length(extras) > most_tally_extras &&
    (
      length(extras) > 3 * most_tally_extras ||
        length(underived(columns, extras, key)) > most_tally_extras
    )
}

# The columns that have the name of counts, and hold numbers.
named_counts <- function(columns, among) {
  holds_numbers <- columns$kind != "label" &
    (!columns$is_factor | columns$values > 2 | columns$names == "Freq")
  among[has_count_name(among) & holds_numbers[among]]
}

# The other numbers that vary from row to row, and owe nothing to the `counts` or the labels.
measurements <- function(columns, among, key, counts = NULL) {
  among <- setdiff(among, c(key$names, counts))
  is_number <- columns$kind[among] == "number" |
    (columns$kind == "either" & !columns$is_factor)[among]
  among <- among[is_number & !columns$is_identifier[among]]
  if (!key$is_distinct) return(among)
  is_explained <- function(name) {
    (columns$values[[name]] > 1 && is_attribute(columns, name, key$names)) ||
      (!is.null(counts) && is_derived(columns, name, counts, key$names))
  }
  Filter(Negate(is_explained), among)
}

# Drops the columns that were computed from another of them.
underived <- function(columns, names, key) {
  for (name in rev(names)) {
    sources <- setdiff(names, name)
    sources <- sources[columns$is_whole[sources]]
    if (any(vapply(sources, is_derived, NA, columns = columns, name = name, key = key$names))) {
      names <- setdiff(names, name)
    }
  }
  names
}

# The column of counts for the variables that a formula names, or none if each row is a case.
counts_beside <- function(columns, asked) {
  others <- setdiff(columns$names, asked$named)
  if (!any(columns$kind[others] != "label")) return(character())
  by_name <- named_counts(columns, others)
  key <- find_key(columns, asked$named, setdiff(others, by_name))
  by_name <- Filter(function(name) may_be_counts(columns, name, key, asked), by_name)
  strong <- by_name[has_count_name(by_name, "strong")]
  if (length(strong) > 0) by_name <- strong
  if (length(by_name) > 1) refuse_rivals(columns, asked, by_name)
  if (length(by_name) == 1) return(confirm_named_counts(columns, asked, by_name, key, others))
  check_not_stacked(columns, asked, others)
  numbers <- if (is_tally(key, asked$named)) measurements(columns, others, key)
  is_bare <- all(key$names %in% asked$named)
  if (!is_bare) numbers <- numbers[columns$values[numbers] > 1]
  if (length(numbers) == 0 || describes_cases(columns, key, asked$named)) return(character())
  whole <- underived(columns, numbers[columns$is_whole[numbers]], key)
  if (length(whole) > 0) refuse_rivals(columns, asked, whole, key)
  if (is_bare) refuse_fractions(asked, numbers)
  character()
}

# The same few rows for each cell, with nothing but a number beside them, are tallies end to end.
check_not_stacked <- function(columns, asked, others) {
  others <- others[!columns$is_identifier[others]]
  if (length(others) != 1 || !columns$is_whole[others] || columns$is_factor[others]) return()
  sizes <- tabulate(combination_ids(columns$ids[asked$named], columns$n))
  if (all(sizes == sizes[1]) && sizes[1] %in% 2:most_rows_per_cell &&
    columns$values[others] > sizes[1]) {
    refuse_rivals(columns, asked, others)
  }
}

# A name alone does not make counts of fractions, unless the rows are cells.
may_be_counts <- function(columns, name, key, asked) {
  is_strong <- has_count_name(name, "strong")
  columns$is_whole[[name]] || name == "Freq" ||
    (is_tally(key, asked$named) && (is_strong || all(key$names %in% asked$named)))
}

# Checks a column with the name of counts against the structure. Gives no name for cases.
confirm_named_counts <- function(columns, asked, name, key, others) {
  rest <- measurements(columns, others, key, name)
  is_strong <- has_count_name(name, "strong")
  if (key$is_distinct && (is_tally(key, asked$named) || (is_strong && length(rest) == 0))) {
    return(confirm_tally_counts(columns, asked, name, key, rest))
  }
  if (name == "Freq" || all(columns$numbers[[name]] %in% 1)) return(name)
  if (is_group_size(columns, name, asked$named)) return(character())
  confirm_repeated_counts(columns, asked, name, key, others, rest)
}

confirm_repeated_counts <- function(columns, asked, name, key, others, rest) {
  is_strong <- has_count_name(name, "strong")
  has_more <- length(rest) > 0 || any(columns$is_identifier[others]) ||
    any(columns$kind[setdiff(key$names, asked$named)] == "number")
  if (!is_strong && has_more) return(character())
  calls <- c(counts_calls(asked, name), cases_call(asked))
  words <- paste(quoted(name), "has the name of counts, but the rows repeat or vary as cases do.")
  if (!is_strong || length(rest) > 0) abort_with_calls(words, calls)
  if (!asked$as_is && columns$n > most_rows_per_cell * n_combinations(columns, key$names)) {
    warn_with_calls(paste(words, "It was read as counts, and added up."), calls)
  }
  name
}

confirm_tally_counts <- function(columns, asked, name, key, rest) {
  whole <- rest[columns$is_whole[rest] & columns$values[rest] > 1]
  if (has_count_name(name, "strong")) {
    is_varied <- columns$is_whole & !columns$is_factor & columns$values > max(2, columns$n / 2)
    whole <- c(whole, if (length(key$names) > 1) asked$named[is_varied[asked$named]])
    parts <- Filter(function(part) name != "Freq" && is_part_of(columns, part, name), whole)
    if (length(parts) > 0) refuse_rivals(columns, asked, c(parts, name), key)
    return(name)
  }
  picked <- setdiff(key$names, asked$named)
  if (describes_cases(columns, key, asked$named)) return(character())
  # Subjects who are measured several times make distinct rows too.
  has_subjects <- any(vapply(asked$named, is_attribute, NA, columns = columns, of = picked))
  if (length(rest) > 0 || has_subjects) refuse_rivals(columns, asked, c(name, whole), key)
  name
}

refuse_rivals <- function(columns, asked, names, key = NULL) {
  largest <- names[which.max(vapply(columns$numbers[names], sum, 0, na.rm = TRUE))]
  is_pair <- length(names) == 2 && is_part_of(columns, setdiff(names, largest), largest)
  cells <- if (length(key$names) > 0) {
    paste0("Each row is a different combination of ", quoted(key$names), ", so ")
  }
  abort_with_calls(
    paste0(
      cells, quoted(names), " may hold ",
      if (length(names) > 1) "counts of several kinds" else "counts",
      ". Say with `counts` how to read the data frame."
    ),
    c(
      if (is_pair) denominator_call(asked, setdiff(names, largest), largest),
      if (length(names) > 1) wide_call(asked, names), counts_calls(asked, names),
      if (!is.null(asked$formula)) cases_call(asked)
    )
  )
}

refuse_fractions <- function(asked, names) {
  abort_with_calls(
    paste0(
      "Each row is a different cell, but the numbers in ", quoted(names),
      " are not whole. An exact ",
      "test needs the counts themselves, not proportions, percentages, means or weights."
    ),
    cases_call(asked)
  )
}
