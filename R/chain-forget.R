# How long a chain remembers the data. Its spacing is tuned among typical points, and data far from
# the model are felt for much longer. What is found here may depend on the data, because it decides
# which draws stand for the null law, and never enters a p-value.

# Draws in each round of a run from the data, which is as long as all the earlier rounds together.
forgetting_draws <- 16
# A run must be this many times as long as its approach to the values at which it ends. A series
# that still drifts meets them only in its last round.
least_settled_ratio <- 4
# The approach ends about a standard deviation away. As long again, and some relaxation times more,
# leave a small share of that.
forgetting_margin <- c(factor = 2, relaxations = 3)
# A run may take some seconds, or so many rounds if that is more.
forgetting_budget <- c(work = 4e9, rounds = 4)
# Statistics followed in a run. The likeness to the data stands in for any others.
most_followed_statistics <- 100
# In standard deviations: data within the first are typical, and a run that ends beyond the second
# from the pilot is not where the pilot was.
typical_gap <- 3
stranded_gap <- 4
# Draws that show whether the data are typical.
typical_draws <- 500
# Values that differ by this share differ by rounding.
rounding_share <- 1e-9
# Merges have forgotten their start at these odds, if so many reach them.
forgetting_merges <- c(odds = 100, most = 20)
# Edges are hashed into so many slots for each, to seldom collide, but into at most 64 MB.
likeness_slots <- c(for_an_edge = 16, most = 2^24)

# The `steps` after which the chain has forgotten the data, a `state` that it reached after them,
# and a `doubt` if it may not have. NULL if there is nothing to forget, or if the chain is in doubt
# already for not mixing at all.
forget_data <- function(plan, statistics, control) UseMethod("forget_data")
#' @export
forget_data.plan <- function(plan, statistics, control) NULL

#' @export
forget_data.chain_plan <- function(plan, statistics, control) {
  if (!isTRUE(plan$pilot$mixed)) return(NULL)
  relaxation <- max(1, ceiling(plan$pilot$relaxation_time))
  follower <- new_follower(plan, statistics, control)
  trace <- times <- NULL
  run <- list(state = plan$state)
  elapsed <- work <- 0
  repeat {
    spacing <- max(relaxation, elapsed / forgetting_draws)
    run <- follower$run(run$state, spacing)
    trace <- rbind(trace, run$values)
    times <- c(times, elapsed + spacing * seq_len(forgetting_draws))
    elapsed <- max(times)
    work <- work + run$work
    levels <- column_medians(run$values)
    approach <- times[draws_to_reach(levels, trace, follower$start)]
    has_settled <- least_settled_ratio * approach <= elapsed &&
      !all(t(trace) == follower$start) && is_like_pilot(levels[1], plan$pilot, stranded_gap)
    is_spent <- 2 * work > forgetting_budget[["work"]] &&
      length(times) >= forgetting_budget[["rounds"]] * forgetting_draws
    if (has_settled || is_spent) break
  }
  steps <- sum(forgetting_margin * c(approach, relaxation))
  if (has_settled) new_forgetting(steps, run$state) else new_forgetting(elapsed, run$state, FALSE)
}

# A merge keeps the point that it was made around with a chance of about 1 in 1 + yield.
#' @export
forget_data.batch_plan <- function(plan, statistics, control) {
  redraws <- plan$engine$redraws
  if (redraws$n_merged == 0 || redraws$yield == 0) return(NULL)
  needed <- max(1, ceiling(log(forgetting_merges[["odds"]]) / log1p(redraws$yield)))
  steps <- min(needed, forgetting_merges[["most"]])
  job <- new_job(plan$engine, no_statistics, control)
  run <- run_here(with_arms(job, list(plan$state), steps, 1, keep_ends = TRUE))
  new_forgetting(steps, run$ends[[1]], steps == needed)
}

new_forgetting <- function(steps, state, has_forgotten = TRUE) {
  doubt <- "it was too slow to forget the data, where it began, so draws may resemble them"
  list(steps = steps, state = state, doubt = if (!has_forgotten) doubt)
}

# `run` gives a round of draws from a state: the last `state`, their `work`, and their `values` of
# Pearson's statistic, of those asked for, and of the likeness. `start` has the data's values.
new_follower <- function(plan, statistics, control) {
  # On a packed matrix that statistic costs more than the trades, and only a pilot's values need it.
  pearson <- if (inherits(plan$fiber, "packed_fiber") && is.null(plan$pilot$values)) {
    character()
  } else {
    "pearson"
  }
  statistic_set <- new_statistic_set(plan$fiber, statistics, pearson, plan$state)
  columns <- c(
    match(pearson, statistic_set$names),
    utils::head(statistic_set$columns, most_followed_statistics)
  )
  likeness <- likeness_to(plan$state, plan$fiber)
  job <- new_job(plan$engine, statistic_set, control, keep_draws = TRUE)
  batch_size <- run_size(length(statistic_set$observed) + length(plan$state))
  run <- function(state, spacing) {
    begin_phase("Leaving")
    values <- matrix(0, forgetting_draws, length(columns) + 1)
    work <- 0
    add <- function(run, rows) {
      alike <- likeness(run$draws, length(rows))
      values[rows, ] <<- cbind(run$values[, columns, drop = FALSE], alike)
      work <<- work + run$work
    }
    arm <- with_arms(job, list(state), forgetting_draws, spacing, keep_ends = TRUE)
    ends <- collect_arms(list(add = add, batch_size = batch_size), arm, 1)
    list(state = ends[[1]], values = values, work = work)
  }
  list(run = run, start = c(statistic_set$observed[columns], likeness(plan$state, 1)))
}

# A function of `n` states, one after another, that is largest near the `data`: the edges that each
# shares with them, or its projection on their residuals. It shows a memory that the statistics at
# hand may miss.
likeness_to <- function(data, f) {
  if (inherits(f, "packed_fiber")) {
    return(function(states, n) .Call(C_shared_bits, list(data = data, states = states, n = n)))
  }
  of_state <- if (inherits(f, "graph_fiber")) {
    edges_shared_with(data, f$graph)
  } else {
    projection_on_residuals(data, f)
  }
  function(states, n) unlist(each_state(of_state)(states, n))
}

projection_on_residuals <- function(data, f) {
  residuals <- (data - f$expected[f$free]) / f$spread^2
  residuals[!is.finite(residuals)] <- 0
  function(state) sum(residuals * state)
}

edges_shared_with <- function(data, graph) {
  wanted <- min(likeness_slots[["most"]], likeness_slots[["for_an_edge"]] * length(data) / 2)
  n_slots <- 2^ceiling(log2(max(1, wanted)))
  new_codes <- function() sample.int(n_slots, graph$n, replace = TRUE) - 1L
  tails <- new_codes()
  heads <- if (graph$directed) new_codes() else tails
  slots <- function(state) {
    ends <- state + 1L
    bitwXor(tails[ends[c(TRUE, FALSE)]], heads[ends[c(FALSE, TRUE)]]) + 1L
  }
  in_data <- tabulate(slots(data), n_slots)
  function(state) sum(as.double(in_data[slots(state)]))
}

column_medians <- function(values) {
  sorted <- matrix(values[order(col(values), values)], nrow(values))
  sorted[ceiling(nrow(values) / 2), ]
}

# The draws that it takes for each column of a trace to have come from its `start` to its level.
draws_to_reach <- function(levels, trace, start) {
  has_reached <- (t(trace) - levels) * sign(start - levels) <= rounding_share * abs(levels)
  max(max.col(has_reached, "first"))
}

# Whether each column of `draws` has its value within so many standard deviations of its mean.
is_within <- function(values, draws, deviations) {
  means <- colMeans(draws)
  spreads <- sqrt(rowSums((t(draws) - means)^2) / (nrow(draws) - 1))
  isTRUE(all(abs(values - means) <= deviations * spreads + rounding_share * abs(means)))
}

is_like_pilot <- function(pearson, pilot, deviations) {
  is.null(pilot$values) || is_within(pearson, pilot$values[, "pearson", drop = FALSE], deviations)
}

# Whether the data pass for one of the further half of their star's draws, and for one of the
# pilot's. The star is then a sample of the null law as it stands.
has_typical_data <- function(plan, sample) {
  if (is.null(sample$lengths)) return(TRUE)
  n <- sum(sample$lengths)
  rows <- round(seq.int(1, n, length.out = min(n, typical_draws)))
  distances <- star_distances(rows, sample$lengths, sample$depth)
  far <- rows[order(-distances)[seq_len(ceiling(length(rows) / 2))]]
  is_within(sample$observed, sample$values[far, , drop = FALSE], typical_gap) &&
    is_like_pilot(measure_state(plan$fiber, "pearson", plan$state), plan$pilot, typical_gap)
}

# The rows of a sample's first star that are too near the data to have forgotten them.
remembering_rows <- function(plan, sample, forgetting) {
  if (is.null(forgetting)) return(integer())
  reach <- if (is.null(sample$batches)) {
    ceiling(forgetting$steps / plan$thin) - 1
  } else {
    forgetting$steps * max(unlist(sample$batches))
  }
  star_rows_within(reach, sample$lengths, sample$depth)
}

# Puts draws from a forgetful state in these `rows` of a sample of one star. Their arms are about as
# long as the sample's, so that its measures of dependence still hold.
replace_rows <- function(sample, rows, plan, statistic_set, forgetting, control, observe = NULL) {
  control$replicates <- 1
  control$arms <- min(independent_arms, ceiling(length(rows) / max(sample$lengths)))
  plan$state <- forgetting$state
  further <- draw_sample(plan, statistic_set, length(rows), control, observe = observe)
  sample$values[rows, ] <- further$values
  seen <- which(rows %% sample$stride == 0)
  nearest <- pmin(ceiling(seen / further$stride), nrow(further$watched))
  sample$watched[rows[seen] %/% sample$stride, ] <- further$watched[nearest, ]
  sample
}
