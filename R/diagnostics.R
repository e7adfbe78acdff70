# Reasons to doubt a chain, and what else a reader of the p-value should know.

pilot_doubts <- function(pilot) {
  if (is.null(pilot) || pilot$mixed) return(NULL)
  if (is.infinite(pilot$slowest)) return("it never moved in the pilot run")
  paste0(
    "pilot chains from separate starts did not agree (R-hat ", format(pilot$rhat, digits = 3),
    ", about ", round(nrow(pilot$values) / pilot$slowest), " effective draws)"
  )
}

# How many standard errors lie between the means of the pilot and of the sample, at most. The
# sample starts at the data, so this shows data that are cut off from the rest of the fiber.
pilot_gap <- function(pilot, watched, thin) {
  rows <- seq_len(min(2e4, nrow(watched)))
  gaps <- vapply(intersect(colnames(pilot$values), colnames(watched)), function(name) {
    early <- pilot$values[, name]
    late <- watched[rows, name]
    spread <- max(stats::sd(early), stats::sd(late), na.rm = TRUE)
    if (spread <= 1e-9 * abs(early[1]) && abs(late[1] - early[1]) <= 1e-9 * abs(early[1])) return(0)
    time <- max(1, pilot$times[[name]], na.rm = TRUE)
    late_time <- max(1, time * pilot$thin / thin)
    abs(mean(early) - mean(late)) / spread / sqrt(time / length(early) + late_time / length(late))
  }, 0)
  max(0, gaps)
}

sample_doubts <- function(plan, sample, tests) {
  n <- sum(sample$lengths)
  probe <- sample$watched[, "probe1"]
  moved <- n < 20 || any(probe != sample$observed_probe)
  lengths <- diff(c(0, cumsum(sample$lengths)) %/% sample$stride)
  probe_time <- autocorrelation_time(new_series(probe, lengths))
  ess <- min(tests[, "ess"], 4 * length(probe) / probe_time, Inf, na.rm = TRUE)
  gap <- pilot_gap(plan$pilot, sample$watched, plan$thin * sample$stride)
  reach <- max(sample$lengths) * plan$thin / plan$pilot$memory
  c(
    if (!moved) "it never left the data",
    if (ess < min(200, n / 8)) paste("the sample is worth only", round(ess), "independent draws"),
    if (reach < 2 && n >= 20) "its arms are too short to forget where they began",
    if (gap > 6) "the sample disagrees with pilot chains that started elsewhere"
  )
}

warn_of_mixing <- function(doubts) {
  if (length(doubts) == 0) return(invisible())
  warn(
    "mixing", "The chain may not have mixed: ", paste(doubts, collapse = "; "), ". A small ",
    "p-value still rejects at its level, but the value and its error may be far off. Raise ",
    "`n_samples` or `fiber_control(thin =)`, try another `sampler`, or give `moves`."
  )
}

diagnose <- function(plan, sample, tests, labels) {
  pilot <- plan$pilot
  doubts <- if (!is.null(plan$thin)) c(pilot_doubts(pilot), sample_doubts(plan, sample, tests))
  diagnostics <- list(
    points = if (plan$sampler == "enumerate") length(plan$weights) else NA_integer_,
    one_point = identical(length(plan$weights), 1L),
    constant = stats::setNames(tests[, "constant"] == 1, labels),
    bound = stats::setNames(tests[, "hits"] %in% 0, labels),
    mixed = length(doubts) == 0, doubts = as.character(doubts), rhat = pilot$rhat %||% NA_real_,
    starts = pilot$n_starts %||% NA_integer_, thin = plan$thin %||% NA_real_,
    arms = sample$lengths, kernels = pilot$name %||% NA_character_
  )
  c(diagnostics, list(notes = c(plan$fiber$notes, diagnostic_notes(diagnostics))))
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
