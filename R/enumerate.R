#' Every point of a small fiber
#'
#' @inheritParams fiber_basis
#' @param limit A whole number. A fiber with more points gives a `fibergof_limit_error`.
#' @return A list of tables or graphs in the shape of the data. Its attribute `probability` holds
#'   their conditional probabilities.
#' @examples
#' points <- fiber_enumerate(fiber(matrix(c(3, 1, 1, 3), 2)))
#' attr(points, "probability")
#' @export
fiber_enumerate <- function(f, limit = 1e5) {
  check_whole(limit, "limit", 1, 1e8)
  as_task({
    f <- as_cell_fiber(check_fiber(f))
    request <- list(statistics = list(), target = "conditional", keep_points = TRUE)
    plan <- enumeration_plan(f, request, limit, "Raise `limit`, or use fiber_sample().")
    structure(as_points(plan$points, length(plan$weights), f), probability = plan$weights)
  })
}

enumeration_gauge <- function(f, request) {
  new_gauge(f, request$statistics, c("probability", "max-residual"))
}

# NULL if the fiber has more points, or the search takes more work, than allowed.
try_enumeration <- function(f, request, most_points, most_work = 3e8, slack = 1) {
  gauge <- enumeration_gauge(f, request)
  keep_points <- isTRUE(request$keep_points) || gauge$n_callback > 0
  if (keep_points) {
    most_points <- min(most_points, max(1, limits[["numbers to return"]] %/% length(f$counts)))
  }
  begin_phase("Enumerating")
  found <- .Call(C_enumerate, list(
    cells = free_cells(f), statistics = gauge$names, most_points = most_points,
    most_work = most_work, keep_points = keep_points, slack = if (most_points == 1) 1e6 else slack
  ))
  if (is.null(found)) return(NULL)
  values <- matrix(found$values, ncol = length(gauge$names), byrow = TRUE)
  log_weights <- -values[, match("probability", gauge$names)] * (request$target == "conditional")
  weights <- exp(log_weights - max(log_weights))
  list(
    sampler = "enumerate", fiber = f, points = found$points, values = values,
    weights = weights / sum(weights)
  )
}

enumeration_plan <- function(f, request, limit = 1e7, advice = "Use `sampler = \"auto\"`.") {
  try_enumeration(f, request, limit, most_work = 2e10, slack = 1000) %||% abort(
    "limit", "The fiber has more than ", format_count(limit), " points, or is too large to search ",
    "or to hold. ", advice
  )
}

# A fiber with no degrees of freedom needs no search, however large the data.
single_point_plan <- function(f) {
  state <- if (is_graph_fiber(f)) graph_state(f$graph) else f$counts[f$free]
  list(sampler = "enumerate", fiber = f, points = state, weights = 1)
}

measure_state <- function(f, gauge, state) {
  if (is_graph_fiber(f)) {
    own <- measure_graph(f, gauge$names, state)
  } else {
    cells <- free_cells(f)
    cells$counts <- state
    own <- .Call(C_measure, list(cells = cells, statistics = gauge$names))
  }
  c(own, if (gauge$n_callback > 0) gauge$callback(state))
}

# The statistics of the data and of every point, like those of a sample.
enumerated_sample <- function(plan, request) {
  f <- plan$fiber
  gauge <- if (is_graph_fiber(f)) {
    new_gauge(f, request$statistics)
  } else {
    enumeration_gauge(f, request)
  }
  observed <- measure_state(f, gauge, if (is_graph_fiber(f)) plan$points else f$counts[f$free])
  values <- plan$values
  if (length(plan$weights) == 1) {
    values <- matrix(observed, 1)
  } else if (gauge$n_callback > 0) {
    called <- measure_points(matrix(plan$points, ncol = nrow(values)), gauge)
    values <- cbind(values, matrix(called, nrow(values), byrow = TRUE))
  }
  largest <- match("max-residual", gauge$names)
  list(
    observed = observed[gauge$columns], weights = plan$weights,
    values = structure(values[, gauge$columns, drop = FALSE], dimnames = list(NULL, gauge$labels)),
    tally = if (!is.na(largest)) tally_residuals(f, values[, largest], plan$weights)
  )
}

measure_points <- function(points, gauge) {
  begin_phase("Measuring", 1)
  vapply(seq_len(ncol(points)), function(k) {
    show_progress((k - 1) / ncol(points))
    gauge$callback(points[, k])
  }, numeric(gauge$n_callback))
}

# Merges the points that agree in every statistic, to 11 digits.
distinct_values <- function(values, weights) {
  rounded <- lapply(seq_len(ncol(values)), function(k) signif(values[, k], 11))
  sorted <- do.call(order, c(rounded, list(method = "radix")))
  differs <- function(column) column[sorted[-1]] != column[sorted[-length(sorted)]]
  is_new <- c(TRUE, Reduce(`|`, lapply(rounded, differs)))
  list(
    values = values[sorted[is_new], , drop = FALSE],
    weights = sum_by_group(weights[sorted], cumsum(is_new), sum(is_new))
  )
}
