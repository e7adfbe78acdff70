# For each free cell, the chance that the largest residual of a point is at least the cell's own:
# the single-step max-statistic adjustment of Westfall and Young.

cell_p_values <- function(f, sample, n) {
  if (is.null(sample$tally) || length(f$free) == 0) return(NULL)
  at_least <- rev(cumsum(rev(sample$tally)))[-1][order(order(residual_sizes(f)))]
  if (is.null(sample$weights)) (1 + at_least) / (1 + n) else pmin(1, at_least)
}
