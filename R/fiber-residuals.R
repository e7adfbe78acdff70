# Residuals of the free cells, and how the largest of a point compares with them.

standardised_residuals <- function(f) (f$counts - f$expected)[f$free] / f$spread

# The spreads are good to about 1e-8.
residual_sizes <- function(f) abs(standardised_residuals(f)) * (1 - 1e-6)

# How many points, or how much of their weight, have a `largest` residual that reaches none of the
# data's residuals, the smallest alone, the two smallest, and so on.
tally_residuals <- function(f, largest, weights = NULL) {
  sizes <- residual_sizes(f)
  reached <- findInterval(largest, sizes[order(sizes)]) + 1L
  n_bins <- length(sizes) + 1
  if (is.null(weights)) tabulate(reached, n_bins) else sum_by_group(weights, reached, n_bins)
}
