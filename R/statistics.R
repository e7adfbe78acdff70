# Statistics: those that the core knows by name, and functions of a table or graph.

# The symbols that print() shows. The first four have a chi-squared limit.
cell_statistics <- c(
  "pearson" = "X-squared", "deviance" = "G-squared", "freeman-tukey" = "T-squared",
  "cressie-read" = "Cressie-Read", "probability" = "-log weight"
)
chi_squared_statistics <- names(cell_statistics)[1:4]

is_cell_statistic <- function(x) is.character(x) && x %in% names(cell_statistics)

# Gives a named list of names and functions.
read_statistics <- function(statistic, f) {
  statistics <- if (is.function(statistic)) list(statistic) else as.list(statistic)
  known <- c(names(cell_statistics), network_statistics(f))
  is_known <- function(s) is.character(s) && length(s) == 1 && s %in% known
  is_function <- vapply(statistics, is.function, NA)
  if (length(statistics) == 0 || !all(is_function | vapply(statistics, is_known, NA))) {
    abort(
      "argument", "`statistic` must be a function, or among ", quoted(known, Inf),
      " for these data, or a list of both."
    )
  }
  labels <- names(statistics) %||% character(length(statistics))
  labels[is_function & !nzchar(labels)] <- "custom"
  labels[!nzchar(labels)] <- unlist(statistics[!nzchar(labels)])
  stats::setNames(statistics, make.unique(labels))
}

# How a run gets the statistics: the core's own `names` come first, with `extra` ones that the test
# watches, then a `callback` gives the rest. `columns` finds the statistics asked for.
new_gauge <- function(f, statistics, extra = character()) {
  is_native <- vapply(statistics, if (is_graph_fiber(f)) is.character else is_cell_statistic, NA)
  names <- unique(c(unlist(statistics[is_native], use.names = FALSE), extra))
  columns <- length(names) + cumsum(!is_native)
  columns[is_native] <- match(unlist(statistics[is_native]), names)
  others <- statistics[!is_native]
  list(
    names = names, columns = columns, labels = names(statistics), n_callback = length(others),
    callback = if (length(others) > 0) state_measurer(f, others),
    functions = Filter(is.function, others)
  )
}

state_measurer <- function(f, statistics) {
  make_point <- point_maker(f)
  each <- Map(function(statistic, label) {
    if (is.character(statistic)) return(cell_graph_statistic(f, statistic))
    if (inherits(statistic, "state_statistic")) {
      in_order <- order(f$free) # a chain has an order of its own
      return(function(state, point) statistic(state[in_order]))
    }
    function(state, point) call_statistic(statistic, label, point)
  }, statistics, names(statistics))
  function(state) {
    # `point` is a promise, so it is built once, and only if a statistic needs it.
    measure <- function(point) vapply(each, function(one) one(state, point), 0, USE.NAMES = FALSE)
    measure(make_point(state))
  }
}

call_statistic <- function(statistic, label, point) {
  value <- withCallingHandlers(statistic(point), error = function(e) {
    abort("statistic", "The statistic ", quoted(label), " failed: ", conditionMessage(e))
  })
  if (!(is.numeric(value) || is.logical(value)) || length(value) != 1 || !is.finite(value)) {
    shown <- if (is.atomic(value) && length(value) == 1) format(value) else "something else"
    abort(
      "statistic", "The statistic ", quoted(label), " must give one finite number for every point ",
      "of the fiber, and gave ", shown, "."
    )
  }
  as.double(value)
}
