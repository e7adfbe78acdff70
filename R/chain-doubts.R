# Reasons to doubt a chain that are known before its statistics are.

pilot_doubts <- function(pilot) {
  if (is.null(pilot) || pilot$mixed) return(NULL)
  if (is.infinite(pilot$slowest)) return("it never moved in its trial runs")
  if (isTRUE(pilot$holds)) {
    return("some cells, or a weighted sum of them, varied far less than the fit implies")
  }
  paste0(
    "trial runs from separate starts did not agree (R-hat ", format(pilot$rhat, digits = 3),
    ", from about ", round(nrow(pilot$values) / pilot$slowest), " independent draws)"
  )
}

# A merge keeps the point that it was made around with a chance of about 1 in 1 + yield.
redraw_doubts <- function(redraws, n_merges = Inf) {
  if (redraws$yield == 0 || n_merges * log1p(redraws$yield) < log(least_odds_of_moving)) {
    "other data sets with the same totals are too hard to find"
  }
}

unmixed_words <- function(doubts) {
  paste0(
    "The Markov chain may not have mixed, so its draws may not represent the model: ",
    paste(doubts, collapse = "; "), "."
  )
}

# A second try is told to work this many times as long.
retry_factor <- 10

retry_setting <- function(name, value) {
  paste(name, "=", format(retry_factor * value, scientific = FALSE))
}

# What to type next. Wider spacing is of no use to `redraws`, which are whole data sets already.
mixing_advice <- function(f, thin, redraws, n = NULL) {
  options <- c(
    if (inherits(f, "table_fiber") && has_covariates(f)) {
      "round the numeric covariates to fewer values, or leave one out"
    },
    if (!redraws) {
      sprintf("space the draws out with `control = fiber_control(%s)`", retry_setting("thin", thin))
    },
    if (!is.null(n)) paste0("draw more with `", retry_setting("n_samples", n), "`")
  )
  if (length(options) > 0) paste0(" To mend this, ", paste(options, collapse = "; or "), ".")
}

# A homozygote has two copies of an allele, which is no covariate.
has_covariates <- function(f) has_scores(f) && !is_genotype_fiber(f)
