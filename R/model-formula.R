# The design of a model frame. Factors are coded by indicators of all their levels, whatever their
# contrasts: the span is the same, and the entries are whole.

is_two_sided <- function(x) inherits(x, "formula") && length(x) == 3

# `~ a + b | c + d` is the model `a + b` within each combination of `c` and `d`.
expand_given <- function(formula) {
  right <- formula[[length(formula)]]
  if (!is.call(right) || !identical(right[[1]], quote(`|`))) return(formula)
  # In `y ~ a | b` the bar is R's "or", as glm() reads it.
  is_or <- is_two_sided(formula) && !is_formula_operation(right[[2]]) &&
    !identical(right[[2]], quote(.))
  if (is_or) return(formula)
  crossed <- function(given) {
    is_sum <- is_formula_operation(given) && as.character(given[[1]]) %in% c("+", "(")
    if (!is_sum) return(given)
    if (length(given) == 2) return(crossed(given[[2]]))
    call("*", crossed(given[[2]]), crossed(given[[3]]))
  }
  formula[[length(formula)]] <- call("*", call("(", right[[2]]), call("(", crossed(right[[3]])))
  formula
}

reading_model <- function(code) {
  tryCatch(code, error = function(e) {
    if (inherits(e, "fibergof_error") || is_out_of_memory(e)) stop(e)
    abort("model", "The model could not be read: ", conditionMessage(e))
  })
}

# For each term, the columns of the model frame that it uses.
term_variables <- function(terms) {
  uses <- attr(terms, "factors")
  lapply(seq_along(attr(terms, "term.labels")), function(k) unname(which(uses[, k] > 0)))
}

# Numbers distinct values in order of appearance. A factor's codes are quicker than its labels.
value_ids <- function(values) {
  if (is.factor(values)) values <- as.integer(values)
  match(values, unique(values))
}

# Numbers the distinct combinations of some columns, in order of appearance.
combination_ids <- function(columns, n) {
  id <- rep(1L, n)
  for (column in columns) {
    for (k in seq_len(NCOL(column))) {
      values <- if (is.matrix(column)) column[, k] else column
      id <- value_ids(id + as.double(n) * value_ids(values))
    }
  }
  id
}

# The least denominator that makes `value` whole, from its continued fraction.
denominator_of <- function(value, most) {
  before <- 0
  denominator <- 1
  rest <- value
  while (!is_whole(value * denominator) && denominator <= most) {
    rest <- 1 / (rest - floor(rest))
    following <- floor(rest) * denominator + before
    before <- denominator
    denominator <- following
  }
  denominator
}

is_whole <- function(x) abs(x - round(x)) <= 1e-9 + 1e-13 * abs(x)

is_small_whole <- function(x) all(x == round(x) & abs(x) <= 1e6)

# The scores as whole multiples of a common unit, or NULL.
common_multiples <- function(scores) {
  if (all(scores == 0)) return(scores)
  scores <- scores / max(abs(scores))
  times <- 1
  while (times <= 1e7 && !all(is_whole(scores * times))) {
    times <- times * denominator_of(abs(scores[!is_whole(scores * times)][1] * times), 1e7)
  }
  if (times <= 1e7) round(scores * times)
}

# `shiftable` scores lie in a model that has a constant, so their origin does not matter.
whole_scores <- function(scores, what, shiftable = FALSE) {
  if (shiftable) scores <- scores - min(scores)
  if (is_small_whole(scores)) return(scores)
  common_multiples(scores) %||% abort(
    "model", what, " has scores that are not whole multiples of one unit, so hardly any other ",
    "data would share their sufficient statistic. Round them, or use a factor."
  )
}

formula_term <- function(columns, label, n, has_intercept) {
  is_score <- vapply(columns, is.numeric, NA)
  level <- combination_ids(columns[!is_score], n)
  if (!any(is_score)) return(list(list(level = level)))
  lapply(score_products(columns[is_score]), function(scores) {
    what <- paste("The term", quoted(label))
    list(level = level, score = whole_scores(scores, what, has_intercept && all(is_score)))
  })
}

check_complete <- function(frame, columns) {
  for (k in columns) {
    column <- frame[[k]]
    if (!is.numeric(column)) as_levels(column, names(frame)[k])
    if (is.numeric(column) && !all(is.finite(column))) {
      row <- row.names(frame)[(which(!is.finite(column))[1] - 1) %% nrow(frame) + 1]
      abort("input", quoted(names(frame)[k]), " is missing (NA) or infinite in row ", row, ".")
    }
  }
}

frame_terms <- function(frame, terms = attr(frame, "terms")) {
  used <- term_variables(terms)
  check_limit(length(used) * as.double(nrow(frame)), "design entries")
  check_complete(frame, c(unique(unlist(used)), attr(terms, "offset")))
  has_intercept <- attr(terms, "intercept") == 1
  frame <- recover_scores(frame, used, has_intercept)
  each <- Map(
    function(columns, label) formula_term(frame[columns], label, nrow(frame), has_intercept),
    used, attr(terms, "term.labels")
  )
  c(if (has_intercept) list(list(level = 1)), unlist(each, recursive = FALSE))
}

formula_words <- function(terms) {
  words <- paste(trimws(deparse(stats::formula(terms), width.cutoff = 500)), collapse = " ")
  paste("the model", if (nchar(words) > 70) paste(strtrim(words, 66), "...") else words)
}

frame_model <- function(frame) {
  list(
    design = terms_design(frame_terms(frame), nrow(frame)),
    offset = as.vector(stats::model.offset(frame)), model = formula_words(attr(frame, "terms"))
  )
}
