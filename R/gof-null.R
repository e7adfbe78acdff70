# What a result says of the null law: its draws, its moments, and the chance of its largest
# standardised value. A p-value comes from the whole star, but these first two only from draws that
# have forgotten the data.

# The p-value of a star is doubted if that of the draws without memory differs by more than so many
# of its standard errors, and by `few_hits` more.
widest_memory_gap <- 6

# A sample with every value. If some draws of its first star remember the data, its `null` is that
# star with other draws in their place. It has a `doubt` if those may remember them too.
kept_sample <- function(plan, statistic_set, n, request) {
  known <- known_of_data(statistic_set)
  sample <- replace(draw_sample(plan, statistic_set, n, request$control), names(known), known)
  if (has_typical_data(plan, sample)) return(sample)
  forgetting <- forget_data(plan, request$statistics, request$control)
  near <- remembering_rows(plan, sample, forgetting)
  if (length(near) > 0) {
    star <- first_replicate(sample, n)
    sample$null <- replace_rows(star, near, plan, statistic_set, forgetting, request$control)
  }
  sample$doubt <- forgetting$doubt
  sample
}

known_of_data <- function(statistic_set) {
  list(
    labels = statistic_set$labels, owner = statistic_set$owner,
    observed = statistic_set$observed[statistic_set$columns],
    observed_probe = statistic_set$observed[match("probe1", statistic_set$names)]
  )
}

first_replicate <- function(sample, n) {
  if (nrow(sample$values) > n) sample$values <- sample$values[seq_len(n), , drop = FALSE]
  sample
}

# The null's `mean` and `sd` for each of the `tests` from core_tests(). With several, also the
# chance `p_largest` that some standardised value is as extreme as the data's in that row, and
# whether no draw had one, so that this `is_bound`.
summarise_null <- function(tests, values, weights = NULL, null_values = values) {
  tallies <- new_tallies(tests, is_exact = !is.null(weights))
  tally_null(tallies, null_values, weights)
  if (length(tests$observed) == 1) return(read_tallies(tallies))
  tally_spread(tallies, values, weights)
  read_tallies(tallies, tally_counts(tallies, values), weights)
}

# The last columns of `tests`. `summary` is NULL if there is no sample.
null_columns <- function(observed, p_value, summary) {
  if (is.null(summary)) {
    none <- rep_len(NA_real_, length(observed))
    adjusted <- if (length(p_value) == 1) p_value else bonferroni(p_value)
    return(list(null.mean = none, null.sd = none, z = none, p.adjusted = adjusted))
  }
  z <- (observed - summary$mean) / summary$sd
  z[!is.finite(z)] <- NA
  list(
    null.mean = summary$mean, null.sd = summary$sd, z = z,
    p.adjusted = adjusted_p_values(p_value, summary)
  )
}

bonferroni <- function(p_value) pmin.int(1, length(p_value) * p_value)

# Bonferroni's bound takes over only below the least value that the sample can give. So at any level
# just one of the two rules rejects, and the level holds, as it would not for the lesser of them.
adjusted_p_values <- function(p_value, summary) {
  adjusted <- summary$p_largest
  if (is.null(adjusted)) return(p_value)
  at_floor <- summary$is_bound
  adjusted[at_floor] <- pmin.int(adjusted, bonferroni(p_value))[at_floor]
  pmax.int(p_value, adjusted)
}

# What the draws without memory say of a star: their `ess`, and a `doubt` if the star's p-values owe
# much to draws that stayed near the data.
compare_with_null <- function(tests, sample, request) {
  kept <- seq_len(ncol(sample$values))
  null <- sample$null
  null[c("observed", "owner")] <- list(sample$observed[kept], sample$owner[kept])
  found <- test_statistics(null, request)
  allowed <- widest_memory_gap * found$mc_se + n_tails(request) * few_hits / nrow(null$values)
  is_swayed <- any(abs(tests$p.value[kept] - found$p.value) > allowed)
  list(
    ess = replace(tests$ess, kept, found$ess),
    doubt = if (is_swayed) "it was so slow to leave the data that nearby draws sway the p-value"
  )
}
