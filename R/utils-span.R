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

# Rows that are independent on a basis of the columns are a basis of the rows.
independent_rows <- function(a) {
  basis <- sparse_columns(a, which(column_standings(a) == "basic"))
  is_kept <- column_standings(sparse_transpose(basis)) == "basic"
  entries <- which(is_kept[a$i + 1L])
  list(
    p = findInterval(a$p, entries), i = cumsum(is_kept)[a$i[entries] + 1L] - 1L, x = a$x[entries],
    nrow = sum(is_kept)
  )
}

# Normal equations cost the square of a column's entries, so many overlapping margins are worth
# thinning to independent rows. Past some thousand rows, elimination would cost more than it saves.
thinning <- c(least_entries = 20, most_rows = 1000)

thinned_rows <- function(a) {
  is_crowded <- length(a$x) > thinning[["least_entries"]] * sparse_ncol(a)
  if (is_crowded && a$nrow <= thinning[["most_rows"]]) independent_rows(a) else a
}
