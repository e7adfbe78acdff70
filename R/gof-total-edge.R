# Whether any point of a fiber has a total beyond the data's.

# Totals are whole, so a bound below this leaves no room for another.
least_room <- 0.99
# Seconds for the integer program, which is needed only where the draws and the bound both fail.
edge_seconds <- 3

# `side` is 1 for larger totals and -1 for smaller. Gives the gap of some point on that side, 0 if
# there is none, or NA if neither could be shown. The unknowns are the changes from the data.
gap_beyond <- function(f, scores, side) {
  design <- sparse_columns(f$design, f$free)
  counts <- observed_state(f)
  program <- list(
    gain = side * scores, a = design, totals = numeric(design$nrow), lower = -counts,
    upper = f$bound - counts
  )
  if (do.call(solve_program, program)$optimum < least_room) return(0)
  solved <- interruptibly(do.call(call_glpk, c(program, seconds = edge_seconds, is_whole = TRUE)))
  if (is.null(solved)) return(NA)
  move <- round(solved$solution)
  is_move <- all(sparse_multiply(design, move) == 0, move >= program$lower, move <= program$upper)
  gap <- sum(scores * move)
  is_settled <- side * gap > 0 || (gap == 0 && solved$status == glpk_status[["optimal"]])
  if (is_move && is_settled) gap else NA
}

is_constant_on_lattice <- function(f, scores) {
  all(sparse_multiply(sparse_transpose(f$kernel), scores) == 0)
}
