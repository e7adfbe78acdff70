# Refuses a formula that is too large, before the work of expanding it.

# terms() takes no interrupts, and its time grows faster than the number of terms.
check_formula_size <- function(formula, columns) {
  right <- formula[[length(formula)]]
  if (!any(c("^", "*", ":") %in% all.names(right))) return(invisible())
  check_limit(
    reading_model(expansion_size(right, as.character(columns)))$terms, "terms in a formula",
    "Use fewer interactions, or give the largest margins as a list."
  )
}

# A quick lower bound on the sufficient statistics, before the labels are read with care.
check_frame_size <- function(frame) {
  n_levels <- vapply(frame, function(v) if (is.numeric(v)) 1 else max(1, value_ids(v)), 0)
  used <- term_variables(attr(frame, "terms"))
  check_limit(sum(vapply(used, function(k) max(n_levels[k]), 0)), "sufficient statistics")
}

# The `variables` of part of a formula, an upper bound on its `terms`, and whether it is a `plain`
# sum of those variables. A dot is all `columns`.
expansion_size <- function(x, columns) {
  # A long sum nests to the left, too deeply for recursion.
  operations <- list()
  while (is_formula_operation(x)) {
    if (length(x) == 3) operations[[length(operations) + 1]] <- x
    x <- x[[2]]
  }
  size <- plain_sum(if (identical(x, quote(.))) columns else if (!is.numeric(x)) deparse1(x))
  for (operation in rev(operations)) {
    right <- operation[[3]]
    size <- combine_sizes(as.character(operation[[1]]), size, expansion_size(right, columns), right)
  }
  size
}

plain_sum <- function(variables) {
  list(variables = variables, terms = as.double(length(variables)), plain = TRUE)
}

combine_sizes <- function(operator, left, right, power) {
  variables <- union(left$variables, right$variables)
  if (left$plain && right$plain && operator %in% c("+", "-")) {
    return(plain_sum(if (operator == "+") variables else setdiff(variables, right$variables)))
  }
  terms <- switch(operator,
    "*" = left$terms * right$terms + left$terms + right$terms,
    ":" = left$terms * right$terms,
    "^" = if (is.numeric(power)) sum(choose(left$terms, seq_len(max(1, min(power, 64))))),
    "+" = ,
    "/" = left$terms + right$terms
  ) %||% left$terms
  list(variables = variables, terms = min(terms, 2^length(variables) - 1, 1e15), plain = FALSE)
}
