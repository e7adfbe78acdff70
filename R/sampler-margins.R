# Independent draws for a decomposable model. Its margins are joined one at a time, and each join
# is a two-way table with fixed totals for each level of the variables that they share.

# An order in which each margin meets the earlier ones within a single one of them, or NULL.
running_order <- function(margins) {
  ordered <- margins[1]
  left <- margins[-1]
  while (length(left) > 0) {
    shared <- lapply(left, intersect, unlist(ordered))
    best <- which.max(lengths(shared))
    if (!any(vapply(ordered, function(m) all(shared[[best]] %in% m), NA))) return(NULL)
    ordered <- c(ordered, left[best])
    left <- left[-best]
  }
  ordered
}

# NULL if the fiber can be drawn from directly, and otherwise the reason.
direct_obstacle <- function(f, target) {
  if (target != "conditional") return("the target is uniform")
  if (is.null(f[["margins"]])) return("the model is not given by margins")
  if (any(f$bounded) || any(f$upper <= 1)) return("there are structural zeros or upper bounds")
  if (any(f$offset != f$offset[1])) return("there is an offset")
  if (is.null(running_order(f$margins))) "the model is not decomposable"
}

direct_engine <- function(f) {
  unmodelled <- setdiff(which(f$grid$extent > 1), unlist(f$margins))
  margins <- c(running_order(f$margins), if (length(unmodelled) > 0) list(unmodelled))
  alive <- which(f$expected > 0)
  level <- function(axes) margin_levels(f$grid$extent, axes, f$grid$position[alive])
  counts <- f$counts[alive]
  # `place` is where each cell's total over the margins joined so far lies in the buffer. The
  # largest row goes last, where it costs nothing.
  place <- dense_ranks(level(margins[[1]]))
  first <- sum_by_group(counts, place, max(place))
  place <- order(order(first))[place]
  engine <- list(kind = "direct", cells = free_cells(f), first = as.integer(sort(first)))
  for (k in seq_along(margins)[-1]) {
    block <- dense_ranks(level(intersect(margins[[k]], unlist(margins[seq_len(k - 1)]))))
    rows <- rank_within(place, block)
    columns <- rank_within(level(margins[[k]]), block)
    sizes <- rows$sizes * columns$sizes
    engine$n_rows <- c(engine$n_rows, rows$sizes)
    engine$n_columns <- c(engine$n_columns, columns$sizes)
    engine$rows <- c(engine$rows, as.integer(rows$values - 1))
    totals <- sum_by_group(counts, columns$index, length(columns$values))
    engine$totals <- c(engine$totals, as.integer(totals * !identical(margins[[k]], unmodelled)))
    place <- max(place) + (cumsum(sizes) - sizes)[block] +
      (rows$rank - 1) * columns$sizes[block] + columns$rank
  }
  engine$source <- as.integer(place[match(f$free, alive)] - 1)
  engine
}

# The codes that factor() would give, without its slow pass through text.
dense_ranks <- function(x) match(x, sort(unique(x)))

# The distinct `values` sorted block by block, each one's `index` among them and `rank` in its
# block, and the blocks' `sizes`. No value occurs in two blocks.
rank_within <- function(value, block) {
  take_interrupt()
  firsts <- which(!duplicated(value))
  firsts <- firsts[order(block[firsts], value[firsts])]
  sizes <- tabulate(block[firsts])
  index <- match(value, value[firsts])
  rank <- index - (cumsum(sizes) - sizes)[block]
  list(values = value[firsts], index = index, rank = rank, sizes = sizes)
}

margin_sampler <- new_sampler(
  serves = c("auto", "direct"),
  cost = function(f, request) length(f[["counts"]]),
  obstacle = function(f, request, rival) direct_obstacle(f, request$target),
  plan = function(f, request, rival) independent_plan(f, direct_engine(f))
)
