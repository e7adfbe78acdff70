# The span of the columns of a sparse matrix.

# Finds a basis among the `spanning` columns, and which of the others lie beyond their span.
column_standings <- function(a, spanning = rep(TRUE, sparse_ncol(a))) {
  found <- .Call(C_column_standings, list(matrix = a, spanning = as.integer(spanning)))
  c("spanned", "basic", "beyond")[found + 1L]
}

sparse_rank <- function(a) sum(column_standings(a) == "basic")

sparse_transpose <- function(a) {
  sparse_matrix(sparse_entry_columns(a), a$i + 1L, a$x, sparse_ncol(a), a$nrow)
}

# Independent rows of the `larger` design that the `smaller` lacks. NULL if they are not nested.
extra_totals <- function(smaller, larger) {
  rows <- sparse_cbind(sparse_transpose(smaller), sparse_transpose(larger))
  basic <- which(column_standings(rows) == "basic")
  if (length(basic) > sparse_rank(larger)) return(NULL)
  sparse_transpose(sparse_columns(rows, basic[basic > smaller$nrow]))
}
