# Given cell probabilities: the model fixes the number of cases, and has their logs as its offset.

# Probabilities may miss a sum of 1 by this much, as in chisq.test().
probability_tolerance <- sqrt(.Machine$double.eps)

probability_problem <- function(x, options) {
  check_only_reading(x, options, "p", "given probabilities `p`")
  if (is_two_sided(x)) abort("argument", "`p` needs a one-sided formula, such as `~ colour`.")
  p <- check_probabilities(options$p)
  tabulation <- read_categories(x, options)
  if (length(dim(tabulation$table)) < 2 && all(names(tabulation$table) %in% names(p))) {
    unseen <- if (!is.null(names(tabulation$table))) setdiff(names(p), names(tabulation$table))
    tabulation <- with_empty_categories(tabulation, unseen)
  }
  p <- align_probabilities(p, tabulation)
  problem <- table_problem(tabulation, list(), options)
  refuse_cell(
    p == 0 & problem$counts > 0, problem$counts, problem$shape,
    "but its probability in `p` is 0. That refutes the model, with no need of a test."
  )
  problem$model <- "given probabilities"
  c(problem, list(structural = p == 0, offset = ifelse(p == 0, 0, log(p))))
}

check_probabilities <- function(p) {
  if (!is.numeric(p) || !all(is.finite(p) & p >= 0)) {
    abort("argument", "`p` must hold probabilities: numbers from 0 to 1, with none missing.")
  }
  if (abs(sum(p) - 1) > probability_tolerance) {
    abort(
      "argument", "The probabilities in `p` sum to ", format(sum(p), digits = 10), ", not 1. If ",
      "they are ratios or were rounded, give `p / sum(p)`."
    )
  }
  p
}

# The probabilities as a vector in the order of the cells.
align_probabilities <- function(p, tabulation) {
  table <- tabulation$table
  extent <- function(v) as.integer(dim(v) %||% length(v))
  labels <- function(v) if (is.null(dim(v))) list(names(v)) else dimnames(v)
  if (sum(extent(table) > 1) < 2 && !identical(extent(p), extent(table))) {
    p <- drop(p)
    table <- drop(table)
  }
  axes <- names(dimnames(table))
  if (length(axes) > 1 && !anyDuplicated(axes) && setequal(axes, names(dimnames(p)))) {
    p <- aperm(p, axes)
  }
  if (!identical(extent(p), extent(table))) {
    abort(
      "argument", "`p` must have one probability for each cell, in the shape of the counts (",
      paste(extent(table), collapse = " x "), "), and has ", paste(extent(p), collapse = " x "), "."
    )
  }
  needs_names <- !tabulation$has_order && any(p != p[1])
  places <- lapply(seq_along(extent(p)), function(k) {
    label_places(labels(table)[[k]], labels(p)[[k]], needs_names) %||% seq_len(extent(p)[k])
  })
  as.double(do.call(`[`, c(list(unclass(p)), places)))
}

# Where each `wanted` label is among those `given`, or NULL to go by position.
label_places <- function(wanted, given, needs_names) {
  if (identical(wanted, given)) return(NULL)
  places <- match(wanted, given)
  if (all(is.na(places)) && !needs_names) return(NULL)
  if (anyNA(places) || anyDuplicated(places)) {
    abort(
      "argument", "`p` must be named by the categories of the data, which are ", quoted(wanted),
      if (is.null(given)) ": their order is not plain from the data." else
        paste0(", but its names are ", quoted(given), ".")
    )
  }
  places
}

# The problem of a larger `model` whose offset is that of the given probabilities of fiber `f`.
beyond_probabilities <- function(f, model) {
  problem <- table_problem(new_tabulation(as_shape(f$counts, f$shape)), model, list(as_is = TRUE))
  problem$offset <- f$offset + (problem$offset %||% 0)
  c(problem, list(structural = f$structural))
}
