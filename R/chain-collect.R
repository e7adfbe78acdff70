# Gathers a sample batch by batch, so that only what the result keeps grows with its size.

# Values in one call to the core, so that its results take 32 MB at most.
values_in_a_run <- 2^22

run_size <- function(width) max(1, min(draws_in_a_run, values_in_a_run %/% width))

# `values` has a row for each point, and a column for each statistic asked for; `observed` holds
# those of the data. Points have `weights` if they were enumerated, and are kept as `draws` if
# asked. The rest is of the first replicate: the `tally` of largest residuals; the `lengths` of a
# chain's arms, the `depth` of the data in the first, and the sizes of their `batches`; and the
# core's own statistics, `watched` at every `stride`-th row, of which `observed_probe` is one for
# the data. `labels` and `owner` are those of the set of statistics.
new_sample <- function(values, tally, observed = NULL, weights = NULL, draws = NULL, lengths = NULL,
                       batches = NULL, watched = NULL, stride = 1L, observed_probe = NA,
                       labels = colnames(values), owner = seq_along(observed)) {
  list(
    values = values, tally = tally, observed = observed, weights = weights, draws = draws,
    lengths = lengths, batches = batches, watched = watched, stride = stride,
    observed_probe = observed_probe, labels = labels, owner = owner
  )
}

# Writes `columns` of a run's `values`, which fill these `rows` of a sample, into `kept`. That holds
# every `stride`-th row as far as it has room, and is changed in place, so it must not be shared.
keep_rows <- function(kept, values, columns, rows, stride = 1L) {
  .Call(C_keep_rows, list(
    kept = kept, values = values, columns = as.integer(columns), rows = rows, stride = stride
  ))
}

# `add` takes a run and the rows that it fills, of `n_all` in all replicates. `sample` gives the
# sample. `observe`, if given, is called with all the values of each run, and its rows.
new_collector <- function(plan, statistic_set, n, n_all = n, keep_draws = FALSE,
                          most_watched = most_watched_draws, observe = NULL) {
  values <- matrix(
    0, n_all, length(statistic_set$columns), dimnames = list(NULL, statistic_set$labels)
  )
  draws <- if (keep_draws) matrix(0L, length(plan$state), n_all)
  largest <- match("max-residual", statistic_set$names)
  tally <- if (!is.na(largest)) 0
  stride <- as.integer(ceiling(n / most_watched))
  watched <- if (plan$is_watched) {
    matrix(0, n %/% stride, length(statistic_set$names), dimnames = list(NULL, statistic_set$names))
  }
  unswept <- 0
  add <- function(run, rows) {
    unswept <<- unswept + length(rows)
    if (unswept > draws_between_sweeps) {
      gc(verbose = FALSE)
      unswept <<- 0
    }
    keep_rows(values, run$values, statistic_set$columns, rows)
    if (!is.null(observe)) observe(run$values, rows)
    if (keep_draws) draws[, rows] <<- run$draws
    if (!is.null(tally)) {
      tally <<- tally + tally_residuals(plan$fiber, run$values, largest, rows = rows, last_row = n)
    }
    if (!is.null(watched)) keep_rows(watched, run$values, seq_len(ncol(watched)), rows, stride)
  }
  sample <- function() new_sample(values, tally, draws = draws, watched = watched, stride = stride)
  list(add = add, sample = sample, batch_size = run_size(length(statistic_set$observed)))
}

# Runs a job's arms, whose draws fill the rows from `first_rows` on, in steps of `by`. A batch
# takes a segment of each of enough arms to occupy every worker. Batches depend on the job alone, so
# the result does not depend on the workers. Gives the arms' ends, if the job keeps them.
collect_arms <- function(collector, job, first_rows, by = 1) {
  n_arms <- length(job$from)
  if (n_arms == 0) return(NULL)
  by <- rep_len(by, n_arms)
  segment <- max(1, min(max(job$lengths), collector$batch_size %/% min(n_arms, most_workers)))
  whole <- job$engine$batch %||% 1 # a segment must not end within a batch of one merge
  if (segment < max(job$lengths)) segment <- max(1, segment %/% whole) * whole
  n_together <- max(1, collector$batch_size %/% segment)
  ends <- lapply(seq.int(1, n_arms, by = n_together), function(first) {
    arms <- first:min(n_arms, first + n_together - 1)
    collect_segments(collector, take_arms(job, arms), segment, first_rows[arms], by[arms])
  })
  do.call(c, ends)
}

# Each segment goes on from where the last one ended, with a random stream of its own.
collect_segments <- function(collector, job, segment, rows, by) {
  left <- job$lengths
  keep_ends <- job$keep_ends
  repeat {
    job$lengths <- as.integer(pmin.int(left, segment))
    left <- left - job$lengths
    job$keep_ends <- keep_ends || any(left > 0)
    begin_stage(sum(job$lengths))
    run <- run_anywhere(job)
    collector$add(run, sequence(job$lengths, rows, by))
    if (all(left == 0)) return(run$ends)
    rows <- rows + by * job$lengths
    if (!is.null(job$places)) job$places <- job$places + job$lengths
    job[c("starts", "from", "seeds")] <- list(run$ends, seq_along(left), job$seeds + 1)
  }
}
