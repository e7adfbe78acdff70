# Residuals of the free cells, and how the largest of a point compares with them.

standardised_residuals <- function(f) (f$counts - f$expected)[f$free] / f$spread

# The spreads are good to about 1e-8.
residual_sizes <- function(f) abs(standardised_residuals(f)) * (1 - 1e-6)

# How many points, or how much of their weight, have a largest residual that reaches none of the
# data's residuals, the smallest alone, the two smallest, and so on. It is in this `column` of their
# `values`. If they fill `rows` of a sample, those after `last_row` do not count.
tally_residuals <- function(f, values, column, weights = NULL, rows = NULL, last_row = NULL) {
  sizes <- residual_sizes(f)
  .Call(C_bin_values, list(
    values = values, column = column, bounds = sizes[order(sizes)], weights = weights, rows = rows,
    last_row = last_row
  ))
}
