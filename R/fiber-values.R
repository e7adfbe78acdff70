# How a run gets its statistics, and which of its values make the rows of a result's `tests`.

# The values of a draw come in three parts. First are the core's scalars, by their `names`, among
# them the `extra` ones that the test watches and a summary of each of its vectors. Then come the
# entries of those `vectors`, and last the `n_callback` values of a `callback`.
#
# Each row of `tests` has its place among the values in `columns`, one of the `labels`, and an
# `owner`, which is its place in `statistics`. Given the `state` of the data, the set has their
# values as `observed`. Without it, every function is taken to give one number.
new_statistic_set <- function(f, statistics, extra = character(), state = NULL) {
  is_named <- vapply(statistics, is.character, NA)
  # The core measures the structure of a network only on a list of edges.
  is_native <- vapply(statistics, is_cell_statistic, NA) | (is_named & inherits(f, "graph_fiber"))
  native <- unlist(statistics[is_native], use.names = FALSE)
  core <- core_statistics(native, extra)
  entries <- lapply(statistics, known_entries, f)
  others <- statistics[!is_native]
  on_data <- NULL
  if (!is.null(state) && length(others) > 0) {
    on_data <- measure_each(state_measurers(f, others), state, as_point(f, state))
    is_function <- !is_named[!is_native]
    entries[!is_named] <- lapply(on_data[is_function], value_entries)
  }
  sizes <- pmax.int(1L, lengths(entries, use.names = FALSE))
  vector_sizes <- sizes[is_native][match(core$vectors, native)]
  core_ends <- cumsum(c(rep_len(1L, length(core$names)), vector_sizes))
  ends <- length(core$names) + sum(vector_sizes) + cumsum(sizes * !is_native)
  ends[is_native] <- core_ends[match(native, c(core$names, core$vectors))]
  list(
    names = core$names, vectors = core$vectors, columns = sequence(sizes, ends - sizes + 1L),
    labels = row_labels(names(statistics), entries), owner = rep.int(seq_along(sizes), sizes),
    n_callback = sum(sizes[!is_native]), functions = Filter(is.function, others),
    callback = if (length(others) > 0) new_callback(f, others, on_data),
    observed = if (!is.null(state)) {
      c(measure_state(f, c(core$names, core$vectors), state), flatten_values(on_data))
    }
  )
}

core_statistics <- function(asked, extra) {
  is_vector <- asked %in% names(vector_statistics)
  vectors <- unique(asked[is_vector])
  summaries <- unlist(lapply(vector_statistics[vectors], `[[`, "summary"), use.names = FALSE)
  list(names = unique(c(asked[!is_vector], summaries, extra)), vectors = vectors)
}

# The rows of `tests` that are a whole statistic.
scalar_rows <- function(owner) which(tabulate(owner)[owner] == 1L)

# Each value must have the shape of the one `on_data`.
new_callback <- function(f, statistics, on_data) {
  each <- state_measurers(f, statistics, on_data %||% list(0))
  delayedAssign("make", point_maker(f))
  if (length(each) == 1) return(function(state) as.double(each[[1]](state, make(state, 1)[[1]])))
  function(state) flatten_values(measure_each(each, state, make(state, 1)[[1]]))
}

flatten_values <- function(values) as.double(unlist(values, use.names = FALSE))

# `point` is a promise, so it is built once, and only if a statistic needs it.
measure_each <- function(each, state, point) {
  values <- vector("list", length(each))
  for (k in seq_along(each)) values[[k]] <- each[[k]](state, point)
  values
}

state_measurers <- function(f, statistics, on_data = list(NULL)) {
  Map(function(statistic, label, first) {
    if (is.character(statistic)) return(cell_graph_statistic(f, statistic))
    if (inherits(statistic, "state_statistic")) {
      in_order <- order(f$free) # a chain has an order of its own
      return(function(state, point) statistic(state[in_order]))
    }
    force(label)
    force(first)
    function(state, point) call_statistic(statistic, label, point, first)
  }, statistics, names(statistics), on_data)
}

# `first` is its value on the data, or NULL if this is that call.
call_statistic <- function(statistic, label, point, first) {
  value <- withCallingHandlers(statistic(point), error = function(e) {
    abort("statistic", "The statistic ", quoted(label), " failed: ", conditionMessage(e))
  })
  if (!(is.numeric(value) || is.logical(value)) || length(value) == 0 || !all(is.finite(value))) {
    refuse_value(value, label)
  }
  if (!is.null(first) && (length(value) > 1 || length(first) > 1)) {
    check_same_entries(value, first, label)
  }
  value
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

cell_graph_statistic <- function(f, name) {
  asked <- list(graph = core_graph(f$shape$graph), statistics = name)
  function(state, point) {
    edges <- cell_edges(replace(f$counts, f$free, state), f$shape)
    .Call(C_measure_graph, c(asked, list(state = as.vector(edges) - 1L)))
  }
}

no_statistics <- new_statistic_set(NULL, list())
