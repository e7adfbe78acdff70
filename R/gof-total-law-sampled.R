# The law of a total, from samples at a ladder of values of its coefficient.

# Draws over all rungs by default, which give a limit to about a fiftieth of a standard error; and
# those of a new rung, which are enough to place the next.
ladder_draws <- 2e4
rung_draws <- c(usual = 1000, least = 400)
# Rounds of further draws toward a `precision`, since each knows the error only roughly.
most_precision_rounds <- 3
# Chances, or distances from the mean, within this many errors of the data's may be equal to it.
tie_errors <- 3
# The data's chance is not ranked if totals that may tie with it hold this share of the p-value.
most_tied_share <- 0.25

# `n_samples` is the number of draws over all rungs, though each rung has some hundreds at least.
sampled_total_law <- function(f, scores, asked, control, n_samples = NULL) {
  scores <- as.double(scores)
  if (is_constant_on_lattice(f, scores)) return(new_total_law(0, 0))
  control$replicates <- 1
  control$arms <- ladder_arms
  n <- n_samples %||% ladder_draws
  n_first <- max(rung_draws[["least"]], min(rung_draws[["usual"]], n / ladder_arms))
  request <- total_request(max(n_first, min(n, default_draws) / 2), control)
  first <- first_tilt(f, scores)
  plan <- make_plan(tilted_fiber(f, scores, first$theta), request)
  if (inherits(plan, "enumerated_plan")) return(enumerated_total_law(plan, first$theta))

  rung <- new_rung(first$theta, plan, rep(list(f$counts), ladder_arms), n_first, control)
  beyond <- vapply(ladder_sides, function(side) {
    seen <- rung$gaps[side * rung$gaps > 0]
    if (length(seen) > 0) seen[1] else gap_beyond(f, scores, side)
  }, 0)
  if (all(beyond %in% 0)) return(new_total_law(0, 0))
  add_rung <- function(theta, neighbour) {
    tilted <- tilted_fiber(f, scores, theta)
    if (is.null(tilted)) return(NULL)
    plan <- make_plan(tilted, request, list(margin_sampler, redraw_sampler, walk_sampler))
    new_rung(theta, plan, neighbour$ends, n_first, control)
  }
  ladder <- grow_ladder(list(rungs = list(rung), first = first, beyond = beyond), add_rung, asked)
  ladder <- fill_ladder(ladder, n, control)
  if (is.null(control$precision)) ladder_law(ladder) else precise_law(ladder, asked, control)
}

enumerated_total_law <- function(plan, theta) {
  if (length(plan$weights) == 1) return(new_total_law(0, 0))
  all_gaps <- plan$values[, 1] - observed_total(plan$fiber)
  gaps <- sort(unique(all_gaps))
  log_chances <- vapply(split(plan$log_weights, match(all_gaps, gaps)), log_sum, 0)
  new_total_law(gaps, unname(log_chances) - theta * gaps)
}

# Brings the rungs up to equal shares of `n` draws.
fill_ladder <- function(ladder, n, control) {
  check_limit(n, "draws", "Ask for less `precision`.")
  share <- n / length(ladder$rungs)
  ladder$rungs <- lapply(ladder$rungs, function(rung) {
    lacking <- share - length(rung$gaps)
    if (lacking > 0) extend_rung(rung, lacking, control) else rung
  })
  ladder
}

precise_law <- function(ladder, asked, control) {
  law <- ladder_law(ladder)
  for (round in seq_len(most_precision_rounds)) {
    if (length(law$gaps) == 1) break
    excess <- (p_value_error(law, asked) / control$precision)^2
    if (excess <= 1) break
    n <- sum(vapply(ladder$rungs, function(rung) length(rung$gaps), 0))
    ladder <- fill_ladder(ladder, ceiling(sizing[["margin"]] * excess * n), control)
    law <- ladder_law(ladder)
  }
  law
}

p_value_error <- function(law, asked) {
  p_values <- apply(law$replicates, 2, function(log_chances) {
    infer_from_law(replace(law, "log_chances", list(log_chances)), asked)[["p.value"]]
  })
  jackknife_errors(rbind(p_values))
}

ladder_law <- function(ladder) {
  tally <- tally_rungs(ladder)
  counts <- rowSums(tally$counts, dims = 2)
  replicates <- vapply(seq_len(ladder_arms), function(arm) {
    pool_tally(tally, counts - tally$counts[, , arm])$log_chances
  }, tally$gaps)
  doubts <- c(ladder$doubts, unlist(lapply(ladder$rungs, rung_doubts)), edge_doubts(ladder))
  law <- new_total_law(
    tally$gaps, pool_tally(tally, counts)$log_chances, matrix(replicates, ncol = ladder_arms),
    as.character(unique(doubts))
  )
  law$is_coarse <- tally$is_merged || has_doubtful_rank(law, rowSums(counts))
  error <- mirror_error(law)
  law[c("score_tie", "score_jump")] <- list(score_tie(law, error), score_jump(law, error))
  law
}

has_doubtful_rank <- function(law, counts) {
  null <- tilted_log_chances(law, 0)
  at <- law$gaps == 0
  if (counts[at] == 0) return(TRUE)
  errors <- jackknife_errors(sweep(law$replicates, 2, law$replicates[at, ]))
  errors[is.na(errors)] <- 1 # as of the log of one draw, since one arm has them all
  may_tie <- !at & abs(null - null[at]) <= tie_errors * errors
  log_sum(null[may_tie]) > log(most_tied_share) + log_sum(null[null <= null[at]])
}

# In a balanced design a total mirrors the data's exactly, and the error of the mean would break
# that tie at random. It matters only where totals are further apart than that error.
score_tie <- function(law, error) if (error < min(diff(law$gaps), Inf) / 2) error else 0

# How far the total that mirrors the data's may be from where the sample puts it.
mirror_error <- function(law) {
  means <- apply(law$replicates, 2, function(logs) sum(law$gaps * exp(logs - log_sum(logs))))
  2 * tie_errors * jackknife_errors(rbind(means, deparse.level = 0))
}

# The score's p-value jumps as a total passes the mirror, which no replicate may show. This is the
# largest chance of a total that may lie on either side of it.
score_jump <- function(law, error) {
  chances <- exp(tilted_log_chances(law, 0))
  is_near <- abs(law$gaps - 2 * sum(law$gaps * chances)) <= error
  max(0, chances[is_near & law$gaps != 0])
}

edge_doubts <- function(ladder) {
  drawn <- range(vapply(ladder$rungs, function(rung) range(rung$gaps), c(0, 0)))
  unseen <- ladder$beyond[ladder_sides * drawn <= 0]
  c(
    if (anyNA(unseen)) "no draw was more extreme than the data, but there may be such data sets",
    if (any(unseen != 0, na.rm = TRUE)) "more extreme data sets exist, but the sampler drew none"
  )
}
