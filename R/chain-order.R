# A chain's moves depend on the order of the cells, so rows sorted by outcome would leak the data
# into it. It therefore runs on a copy of the fiber whose free cells are in an order of their own.

in_canonical_order <- function(f) {
  is_array <- !is.null(f$margins) && !is.unsorted(f$grid$position)
  if (is_array || inherits(f, "pair_fiber") || isTRUE(f$is_ordered)) return(f)
  found <- .Call(C_canonical_order, list(cells = free_cells(f), seed = draw_seeds(1)))
  reorder_cells(f, found$cells + 1L, found$rows + 1L)
}

# `order` picks the free cells, and row i of the design becomes `new_row[i]`.
reorder_cells <- function(f, order, new_row = seq_len(f$design$nrow)) {
  force(new_row)
  by_cell <- c("free", "bound", "bounded", "spread")
  f[by_cell] <- lapply(f[by_cell], `[`, order)
  for (given in intersect(c("basis", "moves"), names(Filter(Negate(is.null), f)))) {
    f[[given]] <- sparse_rows(f[[given]], order)
  }
  face <- list(
    free = f$free, mean = f$expected[f$free], variance = f$spread^2, bound = as.double(f$bound),
    bounded = f$bounded
  )
  found <- find_free_cells(sparse_spread_rows(f$design, new_row, f$design$nrow), f$counts, face)
  f[c("kernel", "origin", "is_ordered")] <- list(found$kernel, found$origin, TRUE)
  f
}
