# Statistics that R works out for the core: the user's functions, and a few of the package's own.

# Gives a function of `n` states, one after another, that gives all their values in that order. Each
# value must have the shape of the one `on_data`.
new_callback <- function(f, statistics, on_data) {
  measure <- state_measurer(f, statistics, on_data %||% rep(list(0), length(statistics)))
  function(states, n) flatten_values(measure(states, n))
}

# How many states a callback should get at once.
callback_batch <- function(f) {
  size <- max(1, point_size(f), length(observed_state(f)))
  max(1, min(states_at_once[["most"]], states_at_once[["numbers"]] %/% size))
}

flatten_values <- function(values) as.double(unlist(values, use.names = FALSE))

# Its function lists each statistic's value for the first state, then for the second, and so on.
# `on_data` is NULL if the state is that of the data.
state_measurer <- function(f, statistics, on_data = NULL) {
  of_state <- lapply(statistics, state_function, f)
  is_users <- vapply(of_state, is.null, NA)
  statistics[!is_users] <- of_state[!is_users]
  delayedAssign("make", point_maker(f))
  function(states, n) {
    points <- if (any(is_users)) make(states, n)
    if (!all(is_users)) states <- matrix(states, ncol = n)
    values <- call_statistics(statistics, is_users, points, states, n)
    for (j in which(is_users)) {
      own <- values[seq.int(j, by = length(statistics), length.out = n)]
      check_finite_values(own, names(statistics)[j])
      if (is.null(on_data)) next
      for (value in own[lengths(own) > 1 | length(on_data[[j]]) > 1]) {
        check_same_entries(value, on_data[[j]], names(statistics)[j])
      }
    }
    values
  }
}

# NULL for a user's function, which needs the table or network that a state stands for.
state_function <- function(statistic, f) {
  if (is.character(statistic)) return(cell_graph_statistic(f, statistic))
  if (!inherits(statistic, "state_statistic")) return(NULL)
  in_order <- order(f$free) # a chain has an order of its own
  function(state) statistic(state[in_order])
}

cell_graph_statistic <- function(f, name) {
  asked <- list(graph = core_graph(f$shape$graph), statistics = name)
  function(state) {
    edges <- cell_edges(replace(f$counts, f$free, state), f$shape)
    .Call(C_measure_graph, c(asked, list(state = as.vector(edges) - 1L)))
  }
}

# One handler serves all the calls, since setting it costs as much as a quick statistic.
call_statistics <- function(statistics, is_users, points, states, n) {
  values <- vector("list", n * length(statistics))
  done <- 0L
  withCallingHandlers(
    for (k in seq_len(n)) {
      for (j in seq_along(statistics)) {
        statistic <- statistics[[j]]
        point <- if (is_users[[j]]) points[[k]] else states[, k]
        value <- forceAndCall(1, statistic, point)
        done <- done + 1L
        if (!is.null(value)) values[[done]] <- value
      }
    },
    error = function(e) {
      if (!is_users[[j]]) return()
      label <- quoted(names(statistics)[j])
      abort("statistic", "The statistic ", label, " failed: ", conditionMessage(e))
    }
  )
  values
}

check_finite_values <- function(values, label) {
  for (value in values) {
    if (!(is.numeric(value) || is.logical(value)) || length(value) == 0 || !all(is.finite(value))) {
      refuse_value(value, label)
    }
  }
}

refuse_value <- function(value, label) {
  shown <- if (length(value) == 0) {
    "nothing"
  } else if (is.atomic(value) && length(value) == 1) {
    format(value)
  } else if (is.numeric(value) || is.logical(value)) {
    k <- which(!is.finite(value))[1]
    paste(format(value[[k]]), "in entry", k)
  } else {
    paste("an object of class", quoted(class(value)[1]))
  }
  abort(
    "statistic", "The statistic ", quoted(label), " must give a finite number, or a vector of ",
    "them, for every point of the fiber, and gave ", shown, "."
  )
}

check_same_entries <- function(value, first, label) {
  layout <- function(x) list(names(x), dim(x), dimnames(x))
  change <- if (length(value) != length(first)) {
    paste("its length was", length(first), "for the data and", length(value))
  } else if (!identical(layout(value), layout(first))) {
    "its names or dimensions for the data were not those"
  }
  if (!is.null(change)) {
    abort(
      "statistic", "The statistic ", quoted(label), " must give the same entries for every point ",
      "of the fiber, but ", change, " for another point."
    )
  }
}
