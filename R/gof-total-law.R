# The law, on a fiber, of one more total: the sum of whole `scores` times the free cells' counts.
# Its chances times exp(theta * total) are the law when that total has the coefficient theta.

# `gaps` are the totals less the data's, rising, and include 0. `log_chances` are theirs when the
# coefficient is 0, up to a constant. A law that was sampled has `replicates`: a column of
# `log_chances` for each of its independent parts left out in turn. Its gaps may be fewer than the
# fiber's, but include one below and one above 0 wherever the fiber has such. `doubts` are reasons
# not to trust it, in words for the user. A law `is_coarse` if it gives the chances of ranges of
# totals well, but cannot rank the data's own among the others. Distances from the mean that differ
# by less than `score_tie` cannot be told apart, and that doubt may move the score's p-value by
# `score_jump`.
new_total_law <- function(gaps, log_chances, replicates = NULL, doubts = character(),
                          is_coarse = FALSE, score_tie = 0, score_jump = 0) {
  list(
    gaps = gaps, log_chances = log_chances, replicates = replicates, doubts = doubts,
    is_coarse = is_coarse, score_tie = score_tie, score_jump = score_jump
  )
}

# The law by recursion, or NULL if that would take more than `work` or too much memory. A law with a
# long range keeps only the totals that can move what infer_from_law() gives, up to a level of
# 0.999999.
exact_total_law <- function(f, scores, work) {
  if (any(abs(scores) > .Machine$integer.max)) return(NULL)
  asked <- list(cells = free_cells(f), scores = as.integer(scores), work = work)
  found <- .Call(C_exact_total_law, asked)
  if (!is.null(found)) new_total_law(found$gaps, found$log_masses)
}
