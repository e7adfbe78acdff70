# Gathers a sample batch by batch, so that only what the result keeps grows with its size.

# A probe shows how a chain mixes, and how many points redraws find.
is_watched <- function(plan) !is.null(plan$thin) || identical(plan$engine$kind, "redraw")

# `add` takes a run and the rows of the sample that it fills. `sample` gives the `values` of the
# statistics asked for and maybe the `draws`, for all `n_all` rows. For the first replicate's `n`,
# it gives the `tally` of largest residuals and, to diagnose a chain, the core's own statistics as
# `watched` at every `stride`-th row.
new_collector <- function(plan, gauge, n, n_all = n, keep_draws = FALSE, most_watched = 2^17) {
  values <- matrix(0, n_all, length(gauge$columns), dimnames = list(NULL, gauge$labels))
  draws <- if (keep_draws) matrix(0L, length(plan$state), n_all)
  largest <- match("max-residual", gauge$names)
  tally <- if (!is.na(largest)) 0
  stride <- as.integer(ceiling(n / most_watched))
  watched <- if (is_watched(plan)) {
    matrix(0, n %/% stride, length(gauge$names), dimnames = list(NULL, gauge$names))
  }
  unswept <- 0
  add <- function(run, rows) {
    # R would let old batches pile up in proportion to the sample.
    unswept <<- unswept + length(rows)
    if (unswept > 2e6) {
      gc(verbose = FALSE)
      unswept <<- 0
    }
    values[rows, ] <<- run$values[, gauge$columns]
    if (keep_draws) draws[, rows] <<- run$draws
    first <- if (n_all > n) which(rows <= n) else seq_along(rows)
    if (!is.null(tally)) tally <<- tally + tally_residuals(plan$fiber, run$values[first, largest])
    if (!is.null(watched)) {
      seen <- first[rows[first] %% stride == 0L]
      watched[rows[seen] %/% stride, ] <<- run$values[seen, seq_along(gauge$names)]
    }
  }
  sample <- function() {
    list(values = values, draws = draws, tally = tally, watched = watched, stride = stride)
  }
  list(add = add, sample = sample, batch_size = 2^20)
}

# Runs a job's arms, whose draws fill the rows from `first_rows` on, in steps of `by`. A batch
# takes a leg of each of enough arms to occupy every worker. Batches depend on the job alone, so the
# result does not depend on the workers. Gives the arms' ends, if the job keeps them.
collect_arms <- function(collector, job, first_rows, by = 1) {
  n_arms <- length(job$from)
  if (n_arms == 0) return(NULL)
  by <- rep_len(by, n_arms)
  leg <- max(1, min(max(job$lengths), collector$batch_size %/% min(n_arms, most_workers)))
  whole <- job$engine$batch %||% 1 # a leg must not end within a batch of one merge
  if (leg < max(job$lengths)) leg <- max(1, leg %/% whole) * whole
  n_together <- max(1, collector$batch_size %/% leg)
  ends <- lapply(seq.int(1, n_arms, by = n_together), function(first) {
    arms <- first:min(n_arms, first + n_together - 1)
    collect_legs(collector, take_arms(job, arms), leg, first_rows[arms], by[arms])
  })
  do.call(c, ends)
}

# Each leg goes on from where the last one ended, with a random stream of its own.
collect_legs <- function(collector, job, leg, rows, by) {
  left <- job$lengths
  keep_ends <- job$keep_ends
  repeat {
    job$lengths <- as.integer(pmin.int(left, leg))
    left <- left - job$lengths
    job$keep_ends <- keep_ends || any(left > 0)
    begin_stage(sum(job$lengths))
    run <- run_anywhere(job)
    collector$add(run, sequence(job$lengths, rows, by))
    if (all(left == 0)) return(run$ends)
    rows <- rows + by * job$lengths
    job[c("starts", "from", "seeds")] <- list(run$ends, seq_along(left), job$seeds + 1)
  }
}
