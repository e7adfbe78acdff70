# Reasons to doubt a chain that are known before its statistics are.

pilot_doubts <- function(pilot) {
  if (is.null(pilot) || pilot$mixed) return(NULL)
  if (is.infinite(pilot$slowest)) return("it never moved in the pilot run")
  if (isTRUE(pilot$holds)) {
    return("some cells, or a weighted sum of them, varied far less than the fit implies")
  }
  paste0(
    "pilot chains from separate starts did not agree (R-hat ", format(pilot$rhat, digits = 3),
    ", about ", round(nrow(pilot$values) / pilot$slowest), " effective draws)"
  )
}

# A merge keeps the point that it was made around with a chance of about 1 in 1 + yield.
redraw_doubts <- function(redraws, n_merges = Inf) {
  if (redraws$yield == 0 || n_merges * log1p(redraws$yield) < log(least_odds_of_moving)) {
    "other points with the same totals are too hard to find"
  }
}

warn_of_mixing <- function(doubts) {
  if (length(doubts) == 0) return(invisible())
  warn(
    "mixing", "The chain may not have mixed: ", paste(doubts, collapse = "; "), ". A small ",
    "p-value still rejects at its level, but the value and its error may be far off. Raise ",
    "`n_samples` or `fiber_control(thin =)`, try another `sampler`, or give `moves`."
  )
}
