# Sparse integer matrices in compressed columns, as the core reads them: `p` and `i` count from 0.
# They are plain lists, so that a saved fiber does not depend on the classes of another package.

# `i` and `j` count from 1. Repeated entries are added up, and zeros are dropped.
sparse_matrix <- function(i, j, x, nrow, ncol) {
  take_interrupt(length(i) + ncol)
  sorted <- order(j, i, method = "radix")
  x <- as.double(rep_len(x, length(i)))[sorted]
  i <- i[sorted]
  j <- j[sorted]
  take_interrupt(length(i) + ncol)
  last <- c(diff(i) != 0 | diff(j) != 0, TRUE)[seq_along(i)]
  if (!all(last)) x <- diff(c(0, cumsum(x)[last]))
  kept <- which(last)[x != 0]
  list(
    p = c(0L, cumsum(tabulate(j[kept], ncol))), i = as.integer(i[kept] - 1L),
    x = as.integer(x[x != 0]), nrow = as.integer(nrow)
  )
}

sparse_ncol <- function(a) length(a$p) - 1L

# The column of each entry.
sparse_entry_columns <- function(a) rep.int(seq_len(sparse_ncol(a)), diff(a$p))

sparse_to_dense <- function(a) {
  check_limit(as.double(a$nrow) * sparse_ncol(a), "numbers to return")
  dense <- matrix(0L, a$nrow, sparse_ncol(a))
  dense[cbind(a$i + 1L, sparse_entry_columns(a))] <- a$x
  dense
}

# `columns` holds indices.
sparse_columns <- function(a, columns) {
  if (identical(columns, seq_len(length(a$p) - 1L))) return(a)
  .Call(C_sparse_columns, list(matrix = a, columns = as.integer(columns)))
}

sparse_cbind <- function(a, b) {
  if (is.null(a) || is.null(b)) return(a %||% b)
  list(p = c(a$p, b$p[-1] + length(a$i)), i = c(a$i, b$i), x = c(a$x, b$x), nrow = a$nrow)
}

sparse_multiply <- function(a, vector) {
  sum_by_group(as.double(a$x) * vector[sparse_entry_columns(a)], a$i + 1L, a$nrow)
}

# `rows` holds indices, among them every row that has an entry.
sparse_rows <- function(a, rows) {
  picked <- list(p = a$p, i = match(a$i, rows - 1L) - 1L, x = a$x, nrow = length(rows))
  if (is.unsorted(rows)) sort_entries(picked) else picked
}

sort_entries <- function(a) {
  sorted <- order(sparse_entry_columns(a), a$i, method = "radix")
  a[c("i", "x")] <- list(a$i[sorted], a$x[sorted])
  a
}

# The inverse of sparse_rows().
sparse_spread_rows <- function(a, rows, nrow) {
  spread <- list(p = a$p, i = rows[a$i + 1L] - 1L, x = a$x, nrow = as.integer(nrow))
  if (is.unsorted(rows)) sort_entries(spread) else spread
}

# From a base matrix or any class of the Matrix package; `x` keeps the values as they are.
matrix_entries <- function(m) {
  if (!inherits(m, "Matrix")) return(.Call(C_matrix_entries, list(matrix = m)))
  check_installed("Matrix", "to read a Matrix")
  at <- Matrix::which(m != 0 | is.na(m), arr.ind = TRUE)
  list(i = unname(at[, 1]), j = unname(at[, 2]), x = as.double(m[at]))
}

is_number_matrix <- function(x) {
  inherits(x, "Matrix") || (is.matrix(x) && (is.numeric(x) || is.logical(x)))
}
