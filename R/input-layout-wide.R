# Which columns of a wide table count outcomes, and which are totals, shares or labels.

# Shares and denominators are sought among so many columns at most; the search is over pairs.
most_compared_columns <- 12

# What janitor and table() call the column of missing values.
missing_names <- c("NA_", "<NA>")

wide_counts <- function(columns, names, asked) {
  if (asked$as_is) return(names)
  check_names_are_not_counts(names)
  is_row_number <- function(name) is_made_up_name(name) && is_serial(columns$numbers[[name]])
  if (length(names) > 2 && names[1] == columns$names[1] && is_row_number(names[1])) {
    if (any(columns$kind == "label") || !is_made_up_name(names[2])) names <- names[-1]
  }
  names <- without_shares(columns, names, asked)
  if (length(names) < 2) return(names)
  check_no_total_column(columns, names, asked)
  check_no_denominator(columns, names, asked)
  check_no_number_label(columns, names, asked)
  warn_of_coded_cases(columns, names, asked)
  for (name in intersect(names, c("NA", "NA."))) {
    abort_with_calls(
      paste("Column", quoted(name), "may count the cases with a missing value."),
      c(wide_call(asked, setdiff(names, name)), wide_call(asked, names))
    )
  }
  names
}

# A share with decimals is left out. A whole percentage could be a count that agrees by chance.
without_shares <- function(columns, names, asked) {
  whole <- names[columns$is_whole[names] & columns$kind[names] == "number"]
  if (length(whole) == 0 || length(whole) > most_compared_columns) return(names)
  shares <- Filter(function(name) is_wide_share(columns, name, whole), setdiff(names, whole))
  if (length(whole) == 2) check_no_rate(columns, whole, shares, asked)
  if (length(whole) > 2 && length(shares) == 0) check_no_percentage(columns, whole, asked)
  setdiff(names, shares)
}

check_no_percentage <- function(columns, whole, asked) {
  for (name in rev(whole)) {
    others <- setdiff(whole, name)
    is_telling <- sum(columns$numbers[[name]] > 5, na.rm = TRUE) > 2 ||
      grepl("%|perc|pct|rate", fold_label(name))
    if (is_telling && is_wide_share(columns, name, others)) {
      abort_with_calls(
        paste("Column", quoted(name), "looks like a percentage that was computed from the others."),
        c(outcome_calls(columns, others, asked), wide_call(asked, whole))
      )
    }
  }
}

# A share that is one column over another shows that the second is a denominator.
check_no_rate <- function(columns, pair, shares, asked) {
  for (names in list(pair, rev(pair))) {
    rate <- columns$numbers[[names[1]]] / columns$numbers[[names[2]]]
    is_rate <- any(vapply(columns$numbers[shares], is_share, NA, ratio = rate))
    if (is_rate && is_part_of(columns, names[1], names[2])) refuse_rivals(columns, asked, names)
  }
}

# The column that bounds all the others, or NULL.
bounding_column <- function(columns, names) {
  largest <- names[which.max(vapply(columns$numbers[names], sum, 0, na.rm = TRUE))]
  rest <- Reduce(`+`, columns$numbers[setdiff(names, largest)])
  if (all(rest <= columns$numbers[[largest]], na.rm = TRUE)) largest
}

outcome_calls <- function(columns, names, asked) {
  bound <- bounding_column(columns, names)
  if (is.null(bound)) return(wide_call(asked, names))
  parts <- setdiff(names, bound)
  is_total <- identical(Reduce(`+`, columns$numbers[parts]), columns$numbers[[bound]])
  if (is_total) return(wide_call(asked, parts))
  c(denominator_call(asked, parts, bound), wide_call(asked, names))
}

check_no_total_column <- function(columns, names, asked) {
  slices <- do.call(rbind, columns$numbers[names])
  found <- find_total(slices, names, which.max(rowSums(slices)))
  if (found[["evidence"]] < total_evidence[["file"]]) return(invisible())
  total <- names[found[["level"]]]
  if (any(2 * columns$numbers[[total]] != colSums(slices))) return(invisible())
  abort_with_calls(
    paste("Column", quoted(total), "looks like the total of the others."),
    c(
      wide_call(asked, setdiff(names, total)),
      "it is an outcome like them" = as_is_call(asked, names)
    )
  )
}

check_no_denominator <- function(columns, names, asked) {
  bound <- bounding_column(columns, names)
  parts <- setdiff(names, bound)
  if (!is.null(bound)) {
    calls <- outcome_calls(columns, names, asked)
    words <- paste(
      quoted(bound), "may be the number of cases out of which", quoted(parts), "were seen."
    )
    # Where every name has the same stem, as in "cured_patients", it says nothing.
    if (has_denominator_name(bound) && !all(has_denominator_name(parts))) {
      abort_with_calls(words, calls)
    }
    is_yes_and_no <- setequal(fold_label(names), c("yes", "no"))
    if (length(parts) == 1 && !is_yes_and_no &&
      looks_planned(columns$numbers[[bound]], columns$numbers[[parts]])) {
      warn_with_calls(paste(words, "They were read as different outcomes."), calls)
    }
  }
  # Beside other initials, as in Y and N or N, S, E and W, an N is one too.
  is_named <- has_count_name(names) & !all(nchar(names, "bytes") == 1)
  if (any(is_named)) refuse_rivals(columns, asked, names)
}

check_no_number_label <- function(columns, names, asked) {
  for (name in if (length(names) > 2) utils::head(names, most_compared_columns)) {
    if (looks_like_label(columns, name, names)) {
      abort_with_calls(
        paste("The numbers in", quoted(name), "look like labels, not counts."),
        c(wide_call(asked, setdiff(names, name)), wide_call(asked, names))
      )
    }
  }
}

# Years beside smaller counts; or row numbers and codes, which come first.
looks_like_label <- function(columns, name, names) {
  numbers <- columns$numbers[[name]]
  if (anyNA(numbers)) return(FALSE)
  others <- unlist(columns$numbers[setdiff(names, name)], use.names = FALSE)
  if (all(numbers %in% 1900:2100) && all(others < 1000, na.rm = TRUE)) return(TRUE)
  if (name != names[1] || anyDuplicated(numbers)) return(FALSE)
  precedes_labels <- identical(match(name, columns$names), 1L) && columns$kind[2] == "label"
  grepl("^(id|code|no|nr)$|[._](id|code)$", fold_label(name)) ||
    (columns$n > 3 && is_serial(numbers)) || (precedes_labels && !is.unsorted(numbers))
}

# Cases may have row names too. Their codes recur, and are seldom zero.
warn_of_coded_cases <- function(columns, names, asked) {
  are_codes <- columns$n >= most_coded_values && all(columns$values[names] <= columns$n / 4) &&
    all(unlist(columns$numbers[names]) > 0, na.rm = TRUE)
  if (are_codes && length(names) == length(columns$names)) {
    warn_with_calls(
      paste("The numbers in", quoted(names), "were read as counts, but recur as codes do."),
      c(cases_call(asked), wide_call(asked, names))
    )
  }
}
