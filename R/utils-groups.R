# Numbering distinct values, and summing by group.

# Numbers distinct values in order of appearance. A factor's codes are quicker than its labels.
value_ids <- function(values) {
  if (is.factor(values)) values <- as.integer(values)
  match(values, unique(values))
}

# Numbers the distinct combinations of some columns, in order of appearance.
combination_ids <- function(columns, n) {
  id <- rep(1L, n)
  for (column in columns) {
    for (k in seq_len(NCOL(column))) {
      values <- if (is.matrix(column)) column[, k] else column
      id <- value_ids(id + as.double(n) * value_ids(values))
    }
  }
  id
}

sum_by_group <- function(values, group, n_groups) {
  .Call(
    C_sum_by_group, list(values = as.double(values), group = as.integer(group), n_groups = n_groups)
  )
}

first_positions <- function(lengths) cumsum(lengths) - lengths + 1

# The place in an array of each row of indices.
grid_position <- function(at, extent) {
  as.vector((at - 1) %*% cumprod(c(1, extent))[seq_along(extent)]) + 1
}

# The log of a sum, from the logs of its terms.
log_sum <- function(x) {
  top <- max(x, -Inf)
  if (top == -Inf) top else top + log(sum(exp(x - top)))
}
