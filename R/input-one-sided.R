# A one-sided formula, which picks the variables of a table from its `data`.

# Gives the tabulation, with the `model` to use on it.
read_one_sided <- function(formula, options) {
  if (is.array(options$data) && !is.character(options$data)) {
    options$data <- as.data.frame(as.table(options$data))
    options$counts <- options$counts %||% names(options$data)[ncol(options$data)]
  }
  grouped <- with_groupings(formula, one_sided_data(formula, options$data))
  tabulation <- read_frame(grouped$data, options, grouped$formula)
  model <- grouped$formula
  axes <- axis_names(tabulation$table)
  if (length(options$counts) > 1 && !any(c(axes[length(axes)], ".") %in% all.vars(model))) {
    model[[2]] <- call("+", model[[2]], as.name(axes[length(axes)]))
  }
  c(tabulation, list(model = options$model %||% model))
}

one_sided_data <- function(formula, data) {
  if (inherits(data, c("survey.design", "svyrep.design"))) abort("input", survey_words)
  if (is.data.frame(data) || is.matrix(data)) return(as.data.frame(data))
  if (!is.null(data) && !is.list(data) && !is.environment(data)) {
    abort("argument", "A one-sided formula needs a data frame as `data`.")
  }
  if (!any(c("$", "[[", "[") %in% all.names(formula))) {
    return(reading_model(stats::get_all_vars(formula, data)))
  }
  reading_model(stats::model.frame(expand_given(formula), data, na.action = stats::na.pass))
}

# A number that enters only through a grouping, as in cut(age, 3), is replaced by its groups.
with_groupings <- function(formula, data) {
  formula <- expand_given(formula)
  uses <- all.vars(formula, unique = FALSE)
  regroup <- function(term) {
    if (!is.call(term)) return(term)
    if (deparse1(term) %in% names(data)) return(as.name(deparse1(term)))
    if (is_formula_operation(term)) {
      return(as.call(c(term[[1]], lapply(as.list(term)[-1], regroup))))
    }
    used <- intersect(all.vars(term), names(data))
    is_own <- length(used) > 0 &&
      sum(uses %in% used) == sum(all.vars(term, unique = FALSE) %in% used)
    if (!is_own || !all(vapply(data[used], is.numeric, NA))) return(term)
    groups <- reading_model(eval(term, data, environment(formula)))
    if (is.numeric(groups) || length(groups) != nrow(data)) return(term)
    data[[deparse1(term)]] <<- groups
    data[used] <<- NULL
    as.name(deparse1(term))
  }
  if (!all(all.names(formula) %in% c(uses, "~", "+", "*", ":"))) {
    formula[[2]] <- regroup(formula[[2]])
  }
  list(formula = formula, data = data)
}
