# The parts of a formula.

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

is_formula_operation <- function(x) {
  operators <- c("+", "-", "*", ":", "/", "%in%", "^", "(")
  is.call(x) && length(x) > 1 && is.name(x[[1]]) && as.character(x[[1]]) %in% operators
}
