# Redraws of whole independent parts, by a recursion or by merging (src/sample/redraw.h).

# Budgets are set for a sample of about the default size.
default_draws <- 1e4

# The budgets of the recursion: when it was asked for, and for each draw when it has rivals.
direct_budget <- c(work = 2e10, bytes = 2e9)
recursion_work <- function(n) min(direct_budget[["work"]], 5e7 + 2e4 * n)

# All the merges of a default sample may take this work, and one merge this share of it.
merging_budget <- 1.6e10
merge_share <- 1 / 30

# `yield` is the effective number of points wanted from one merge. NULL if no part can be redrawn
# or, with `needs_all`, if any cannot.
find_redraws <- function(f, target, recursion_work, yield = 1, needs_all = TRUE,
                         merge_work = merge_share * merging_budget) {
  recipe <- list(
    cells = free_cells(f), uniform = target == "uniform", seed = draw_seeds(1),
    recursion_work = recursion_work, recursion_bytes = direct_budget[["bytes"]],
    merge_work = merge_work, yield = yield, needs_all = needs_all
  )
  found <- .Call(C_tune_redraws, recipe)
  open_tables$handles <- c(open_tables$handles, found$handle)
  is_usable <- found$n_left_out == 0 || (!needs_all && found$n_left_out < found$n_parts)
  if (is_usable) c(found, list(recipe = recipe))
}

# A chain takes one point from each merge, so it wants small ones, and cannot afford large ones.
chain_redraws <- function(f, target) {
  found <- find_redraws(
    f, target, recursion_work(default_draws), yield = 2, needs_all = FALSE, merge_work = 3e7
  )
  if (isTRUE(found$yield > 0)) found
}
