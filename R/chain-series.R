# The draws of one statistic, read where they lie in a sample, which may be too large to copy.

# `lengths` are those of the chains, if the draws come from chains.
# `batches` holds the sizes of each chain's batches, if their draws come in batches.
new_series <- function(draws, lengths = NULL, n = sum(lengths), skip = 0, batches = NULL) {
  force(n)
  if (!is.null(batches)) lengths <- lengths(batches)
  list(
    draws = draws, lengths = if (!is.null(lengths)) as.integer(lengths), n = n, skip = skip,
    batches = if (!is.null(batches)) as.integer(unlist(batches))
  )
}

# Of the draws, or of whether each lies `within` a range. NA if that never changes.
autocorrelation_time <- function(series, within = NULL) {
  .Call(C_autocorrelation_time, c(series, list(within = within)))
}
