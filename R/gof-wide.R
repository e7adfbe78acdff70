# Samples with too many statistics to keep every value.

# A sample of more numbers than this, 80 MB, is tallied as it is drawn, and keeps so many columns.
most_kept <- c(numbers = 1e7, columns = 100)

is_too_wide <- function(n_columns, n) {
  n_columns > most_kept[["columns"]] && as.double(n_columns) * n > most_kept[["numbers"]]
}

# Like kept_sample(), but with only the first columns as `values`. What test_statistics() and
# summarise_null() would find from all of them is `tallied`.
tallied_sample <- function(plan, statistic_set, n, request) {
  n_replicates <- request$control$replicates
  request$control$replicates <- 1
  forgetting <- forget_data(plan, request$statistics, request$control)
  sample <- tally_star(plan, statistic_set, n, request, forgetting)
  later <- lapply(seq_len(n_replicates - 1), function(k) {
    tally_star(plan, statistic_set, n, request)$tallied$p_values
  })
  sample$tallied$p_values <- do.call(rbind, c(list(sample$tallied$p_values), later))
  sample
}

# Standardising needs the spread of the whole sample, so the same draws are made twice. A spread
# from other draws would cost less, but would miss rare entries.
tally_star <- function(plan, statistic_set, n, request, forgetting = NULL) {
  known <- known_of_data(statistic_set)
  tallies <- new_tallies(core_tests(known, request), statistic_set$columns)
  kept <- seq_len(most_kept[["columns"]])
  statistic_set[c("columns", "labels")] <- lapply(statistic_set[c("columns", "labels")], `[`, kept)
  draw <- function(observe) draw_sample(plan, statistic_set, n, request$control, observe = observe)
  if (!exists(".Random.seed", globalenv())) stats::runif(1) # so that there is a state to keep
  first <- keeping_random_state(draw(function(values, rows) tally_spread(tallies, values)))

  near <- remembering_rows(plan, first, forgetting)
  is_far <- replace(rep(1, n), near, 0)
  batches <- if (!is.null(first$lengths)) as.integer(ceiling(seq_len(n) * tallies$n_batches / n))
  largest <- numeric(n)
  sample <- draw(function(values, rows) {
    largest[rows] <<- tally_counts(tallies, values, batches[rows])
    tally_null(tallies, values, is_far[rows], batches[rows])
  })
  if (length(near) > 0) {
    sample$null <- replace_rows(
      sample, near, plan, statistic_set, forgetting, request$control,
      function(values, rows) tally_null(tallies, values, batches = batches[near[rows]])
    )
  }
  sizes <- if (!is.null(batches)) tabulate(batches, tallies$n_batches)
  found <- .Call(C_tallied_p_values, c(tallies, list(batch_sizes = sizes)))
  sample$tallied <- c(found, list(summary = read_tallies(tallies, largest)))
  sample$doubt <- forgetting$doubt
  replace(sample, names(known), known)
}
