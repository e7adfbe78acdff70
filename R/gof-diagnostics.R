# Reasons to doubt a chain, and what else a reader of the p-value should know.

# How many standard errors lie between the mean ranks of the pilot and of the sample, at most. The
# sample starts at the data, so this shows data that are cut off from the rest of the fiber. Ranks
# discount the few draws on the way in from data that are merely far from the model.
pilot_gap <- function(pilot, watched, thin) {
  rows <- seq_len(min(2e4, nrow(watched)))
  gaps <- vapply(intersect(colnames(pilot$values), colnames(watched)), function(name) {
    early <- pilot$values[, name]
    late <- watched[rows, name]
    spread <- max(stats::sd(early), stats::sd(late), na.rm = TRUE)
    if (spread <= 1e-9 * abs(early[1]) && abs(late[1] - early[1]) <= 1e-9 * abs(early[1])) return(0)
    ranks <- rank(signif(c(early, late), 10))
    late <- ranks[-seq_along(early)]
    early <- ranks[seq_along(early)]
    spread <- max(stats::sd(early), stats::sd(late), 1e-9, na.rm = TRUE)
    time <- max(1, pilot$times[[name]], na.rm = TRUE)
    late_time <- max(1, time * pilot$thin / thin)
    abs(mean(early) - mean(late)) / spread / sqrt(time / length(early) + late_time / length(late))
  }, 0)
  max(0, gaps)
}

never_moved <- function(plan, sample) {
  inherits(plan, "chain_plan") && sum(sample$lengths) >= 20 &&
    all(sample$watched[, "probe1"] == sample$observed_probe)
}

# Like ranks, which side of the median a draw lies on discounts the way in from far data.
effective_draws <- function(draws, lengths, batches = NULL) {
  series <- new_series(draws, lengths, batches = batches)
  some <- seq.int(1, series$n, length.out = min(series$n, 999))
  middle <- stats::median(series_draws(series, some))
  times <- c(autocorrelation_time(series), autocorrelation_time(series, c(middle, Inf)))
  series$n / min(times, if (all(is.na(times))) 0, na.rm = TRUE)
}

sample_doubts <- function(plan, sample, tests) {
  n <- sum(sample$lengths)
  least <- min(200, n / 8)
  lengths <- diff(c(0, cumsum(sample$lengths)) %/% sample$stride)
  batches <- if (sample$stride == 1) sample$batches
  ess <- min(4 * effective_draws(sample$watched[, "probe1"], lengths, batches), vapply(
    which(tests[, "ess"] < least),
    function(k) effective_draws(sample$values[, k], sample$lengths, sample$batches), 0
  ))
  c(
    if (never_moved(plan, sample)) "it never left the data",
    if (ess < least) paste("the sample is worth only", round(ess), "independent draws"),
    if (!is.null(plan$pilot)) doubts_from_pilot(plan, sample)
  )
}

doubts_from_pilot <- function(plan, sample) {
  gap <- pilot_gap(plan$pilot, sample$watched, plan$thin * sample$stride)
  reach <- max(sample$lengths) * plan$thin / plan$pilot$relaxation_time
  c(
    if (reach < 2 && sum(sample$lengths) >= 20) "its arms are too short to forget where they began",
    if (gap > 6) "the sample disagrees with pilot chains that started elsewhere"
  )
}

diagnose <- function(plan, sample, tests, labels) {
  pilot <- plan$pilot
  doubts <- if (inherits(plan, "chain_plan")) {
    c(plan_doubts(plan, sample), sample_doubts(plan, sample, tests))
  }
  diagnostics <- list(
    points = if (inherits(plan, "enumerated_plan")) length(plan$weights) else NA_integer_,
    one_point = identical(length(plan$weights), 1L),
    constant = stats::setNames(tests[, "constant"] == 1, labels),
    bound = stats::setNames(tests[, "hits"] %in% 0, labels),
    mixed = length(doubts) == 0, doubts = as.character(doubts), rhat = pilot$rhat %||% NA_real_,
    starts = pilot$n_starts %||% NA_integer_, thin = plan$thin %||% NA_real_,
    arms = sample$lengths,
    kernels = pilot$name %||% if (inherits(plan, "batch_plan")) "redraws" else NA_character_
  )
  notes <- c(plan$fiber$notes, diagnostic_notes(diagnostics), fine_scores_note(plan, sample))
  c(diagnostics, list(notes = notes))
}

# With fewer points than this, a test at the 5% level can hardly reject.
handful <- 20

fine_scores_note <- function(plan, sample) {
  f <- plan$fiber
  if (!inherits(f, "table_fiber") || f$df == 0 || !has_scores(f)) return(NULL)
  is_counted <- inherits(plan, "enumerated_plan")
  if (!is_counted && nrow(sample$values) < 25 * handful) return(NULL)
  seen <- if (is_counted) plan$weights else unique(utils::head(sample$watched[, "probe1"], 1e4))
  if (length(seen) == 0 || length(seen) > handful) return(NULL)
  paste0(
    "The covariates are so fine-grained that ", if (!is_counted) "the sampler found ",
    if (length(seen) == 1) "no other data set" else paste("only", length(seen), "data sets"),
    if (is_counted) c(" has", " have")[min(2, length(seen))] else " with",
    " the same totals. Rounding them to fewer values would give a test."
  )
}

diagnostic_notes <- function(found) {
  if (found$one_point) return("The fiber has one point, so the data cannot test the model.")
  c(
    if (any(found$constant)) {
      paste0(
        "The statistic ", quoted(names(which(found$constant))), " was constant: it never varied ",
        if (is.na(found$points)) "in the sample" else "on the fiber",
        ", so its p-value of 1 says nothing about the fit."
      )
    },
    if (any(found$bound)) {
      paste0(
        "No draw was as extreme as the data for ", quoted(names(which(found$bound))),
        ", so the p-value is only an upper bound."
      )
    },
    if (found$starts %in% 0) {
      "The chain was tuned from the data, as no other start was found; its level is approximate."
    },
    if (!found$mixed) {
      paste0("The chain may not have mixed: ", paste(found$doubts, collapse = "; "), ".")
    }
  )
}
