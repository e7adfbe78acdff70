# Where the rungs go. The first is where the data are typical. Others are added on each side until
# they cover the confidence limits and both tails of the null, and between any that barely overlap.

# In standard deviations of the total: the distance between rungs, which then overlap by about a
# half, and the most by which the fit of the first may miss the data.
rung_spacing <- 1.8
first_rung_miss <- 1
# Steps of Newton's method toward the first rung, and the most that one may change a log mean if it
# also moves the total by more than the spacing.
most_first_steps <- 50
longest_first_step <- 2
# A rung that hardly varies says little of the next step, which grows by this factor at most.
step_growth <- 3
# Rungs that overlap less, as normal laws do at three standard deviations, get one between them.
least_overlap <- 0.2
# A limit may lie this many standard deviations past the last rung.
limit_reach <- 0.8
# The ladder covers at least the limits of a 95% interval, and so the estimate.
widest_covered_tail <- 0.025
# At an edge the estimate gives the data a chance of a half, and a rung must give them this.
least_edge_chance <- 0.3
# A rung knows the law up to this last share of its draws. The null's chance beyond that may be the
# second share of the data's tail, since the draws still give most of it.
rung_fringe <- 0.05
null_fringe <- 0.2
# No double is smaller than this in logs, so neither is a p-value.
least_log_p <- -750
# Enough for both tails of the least p-value; and for a total that is known, but is never drawn.
most_rungs <- 64
most_barren_rungs <- 5

# The coefficient at which the fit is near the data, and the total's standard deviation in that fit.
first_tilt <- function(f, scores) {
  fitted_gap <- function(theta) {
    tilted <- tilted_fiber(f, scores, theta)
    if (is.null(tilted)) NA else sum(scores * (settled(tilted$expected) - f$counts)[f$free])
  }
  found <- list(theta = 0, sd = sqrt(sum((scores * settled(f$spread))^2)))
  theta <- 0
  for (k in seq_len(most_first_steps)) {
    gap <- fitted_gap(theta)
    nudge <- (if (isTRUE(gap > 0)) -1 else 1) / found$sd
    variance <- (fitted_gap(theta + nudge) - gap) / nudge
    if (!isTRUE(variance > 0)) break
    found <- list(theta = theta, sd = sqrt(variance))
    if (abs(gap) <= first_rung_miss * found$sd) break
    longest <- max(rung_spacing / found$sd, longest_first_step / diff(range(scores, 0)))
    theta <- theta - sign(gap) * min(longest, abs(gap) / variance)
  }
  found
}

# A ladder has `rungs` in rising order, and for each side the gap of a point `beyond` the data, as
# from gap_beyond(). `add_rung` takes a coefficient and a neighbour, and gives a rung or NULL.
grow_ladder <- function(ladder, add_rung, asked) {
  open <- c(TRUE, TRUE)
  repeat {
    pooled <- pool_rungs(ladder)
    wanted <- wanted_between(ladder, pooled$overlaps)
    for (end in which(open)) {
      wanted <- wanted %||% wanted_beyond(ladder, pooled, end, asked)
    }
    if (is.null(wanted)) return(ladder)
    rung <- if (length(ladder$rungs) < most_rungs) add_rung(wanted$theta, wanted$neighbour)
    if (is.null(rung)) {
      ladder$doubts <- "the sample does not cover every value of the coefficient that matters"
      if (is.null(wanted$end)) return(ladder)
      open[wanted$end] <- FALSE
    } else {
      rungs <- c(ladder$rungs, list(rung))
      ladder$rungs <- rungs[order(rung_thetas(rungs))]
    }
  }
}

wanted_between <- function(ladder, overlaps) {
  k <- match(TRUE, overlaps < least_overlap)
  if (is.na(k)) return(NULL)
  list(theta = mean(rung_thetas(ladder$rungs[k + 0:1])), neighbour = ladder$rungs[[k]])
}

ladder_sides <- c(-1, 1)

# `end` is 1 for the lowest rung and 2 for the highest.
wanted_beyond <- function(ladder, law, end, asked) {
  side <- ladder_sides[end]
  inward <- if (side > 0) rev(ladder$rungs) else ladder$rungs
  last <- inward[[1]]
  is_edge <- ladder$beyond[end] %in% 0
  is_barren <- !is_edge && !any(side * last$gaps > 0) &&
    sum(side * (rung_thetas(inward) - ladder$first$theta) > 0) >= most_barren_rungs
  is_covered <- covers_data(last, side, is_edge, asked) && covers_null(last, side, is_edge, law)
  if (is_barren || is_covered) return(NULL)
  before <- if (length(inward) > 1) abs(last$theta - inward[[2]]$theta) else 1 / ladder$first$sd
  step <- min(rung_spacing / stats::sd(last$gaps), step_growth * before)
  list(theta = last$theta + side * step, neighbour = last, end = end)
}

covers_data <- function(rung, side, is_edge, asked) {
  if (is_edge) return(mean(rung$gaps == 0) >= least_edge_chance)
  outside <- min(widest_covered_tail, (1 - asked$level) / 2)
  mean(side * rung$gaps <= 0) <= stats::pnorm(stats::qnorm(outside) + limit_reach)
}

covers_null <- function(rung, side, is_edge, law) {
  if (is_edge) return(TRUE)
  log_p <- min(vapply(ladder_sides, function(side) log_tail(law, 0, side, 1), 0))
  if (log_p < least_log_p) return(TRUE)
  fringe <- stats::quantile(side * rung$gaps, 1 - rung_fringe, names = FALSE, type = 1)
  beyond <- log_sum(tilted_log_chances(law, 0)[side * law$gaps > fringe])
  side * rung$theta * stats::sd(rung$gaps) >= -limit_reach && beyond <= log_p + log(null_fringe)
}
