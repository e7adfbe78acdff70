# A sequence of states, as the model "markov" reads it.

# Its `codes` index the `states`, which are plain values with `labels`. The `form` holds the
# attributes that make a factor or a time series of them.
read_sequence <- function(x) {
  check_sequence(x)
  values <- as.vector(unclass(x))
  states <- if (is.factor(x)) seq_len(nlevels(x)) else sort(unique(values))
  codes <- match(values, states)
  if (anyNA(codes)) {
    abort(
      "input", "`x` is missing at position ", format_count(which(is.na(codes))[1]), ". To drop it ",
      "would join states that were not neighbours. Test an unbroken stretch, or make the missing ",
      "value a state with `addNA(x)`."
    )
  }
  is_fraction <- if (is.double(states)) !is.finite(states) | states != round(states)
  if (any(is_fraction)) {
    abort(
      "input", "`x` holds ", format(states[is_fraction][1], digits = 15), ", which is not a whole ",
      "number. Group measurements into states with cut(), or use `factor(x)` if they are states."
    )
  }
  labels <- if (is.numeric(x)) format(states, scientific = FALSE, trim = TRUE) else levels(x)
  list(
    codes = codes, states = states, labels = labels %||% as.character(states),
    form = attributes(x)[intersect(names(attributes(x)), c("levels", "tsp", "class"))]
  )
}

check_sequence <- function(x) {
  refuse <- function(...) abort("input", "The model \"markov\" takes one sequence of states", ...)
  if (is.data.frame(x)) refuse(", not a data frame. Give the column that holds it.")
  if (is.list(x) && !is.object(x)) {
    refuse(
      ", not a list. Test several with `lapply(x, fiber_gof, \"markov\")`: to join them would add ",
      "transitions that never happened."
    )
  }
  if (inherits(x, c("table", "ftable"))) refuse(", not their counts. Give the sequence itself.")
  if (is.array(x)) refuse(", not a matrix or array. Give the row or column that holds it.")
  is_plain <- typeof(x) %in% c("character", "logical", "integer", "double") &&
    (is.factor(x) || all(oldClass(x) %in% c("ts", "AsIs")))
  if (!is_plain) refuse(": a factor, or a vector of text, logical values or whole numbers.")
  if (is.character(x) && length(x) == 1) {
    refuse(", not one string. If each character is a state, give `strsplit(x, \"\")[[1]]`.")
  }
  check_limit(length(x), "steps in a sequence")
}

as_sequence <- function(codes, sequence) {
  values <- sequence$states[codes]
  attributes(values) <- sequence$form
  values
}
