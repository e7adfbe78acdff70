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
    on_data <- state_measurer(f, others)(state, 1)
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
    callback_batch = if (length(others) > 0) callback_batch(f),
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

no_statistics <- new_statistic_set(NULL, list())
