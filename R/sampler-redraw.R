# Samples made of redraws alone. If every part has a recursion, the draws are independent. Otherwise
# they come in batches: the draws of a batch share a merge, and the next merge is made around the
# last of them.

# A batch takes at most half of a merge's effective points, so that its draws seldom repeat.
batch_share <- 0.5
# Merges are sized for this many batches in each arm, which shows the Monte Carlo error.
usual_batches <- 3
most_yield <- 512
# Merges that take under this share of the budget are cheap, and then an arm has this many at least.
cheap_share <- 1 / 8
ample_batches <- 8
# A sample from this many merges is usable even if each gives only one new point.
enough_merges <- 1000
# A pilot shows how alike the draws of one merge are, if the budget has room for many more merges.
merge_pilot <- c(chains = 2, batches = 8, batch = 64, least_room = 8, least_draws = 1000)

# NULL if some part cannot be redrawn.
redraw_plan <- function(f, request, sampler = NULL) {
  begin_phase("Tuning")
  n <- request$n * request$control$replicates
  batch <- request$n / usual_batches / min(request$control$arms, request$n)
  redraws <- find_redraws(
    f, request$target, recursion_work(n), min(most_yield, max(8, batch / batch_share))
  )
  if (is.null(redraws)) return(NULL)
  plan <- new_redraw_plan(f, redraws, sampler)
  if (wants_merge_pilot(redraws, request$n)) {
    plan$engine$redraws$yield <- min(redraws$yield, piloted_yield(plan, request))
  }
  plan
}

wants_merge_pilot <- function(redraws, n) {
  n_merges <- prod(merge_pilot[c("chains", "batches", "least_room")])
  redraws$n_merged > 0 && redraws$yield > 1 && n >= merge_pilot[["least_draws"]] &&
    n_merges * redraws$merge_work <= merging_budget
}

# Distinct points of a merge can share the few cells that rule a statistic. This is the yield as the
# statistics see it, from starts that were found without the data.
piloted_yield <- function(plan, request) {
  engine <- plan$engine
  engine$batch <- merge_pilot[["batch"]]
  starts <- .Call(C_redraw_starts, list(
    cells = engine$cells, wanted = merge_pilot[["chains"]], redraws = engine$redraws,
    seed = draw_seeds(1)
  ))
  if (length(starts) == 0) return(Inf)
  asked <- pilot_request(plan$fiber, request)
  lengths <- rep(merge_pilot[["batches"]] * engine$batch, length(starts))
  runner <- new_runner(engine, asked$gauge, asked$control)
  values <- run_here(new_job(runner, starts, lengths, 1))$values
  batches <- lapply(lengths, batch_lengths, engine$batch)
  statistics <- values[, seq_len(ncol(values) - asked$n_probes), drop = FALSE]
  times <- apply(statistics, 2, function(draws) {
    autocorrelation_time(new_series(rank(without_noise(draws)), lengths, batches = batches))
  })
  max(1, engine$batch / (max(1, times, na.rm = TRUE) - 1))
}

new_redraw_plan <- function(f, redraws, sampler = NULL) {
  sampler <- sampler %||% if (redraws$n_merged == 0) "direct" else "walk"
  list(
    sampler = sampler, fiber = f, state = f$counts[f$free], thin = if (sampler != "direct") 1,
    engine = list(kind = "redraw", cells = free_cells(f), redraws = redraws, batch = 1)
  )
}

has_batches <- function(plan) identical(plan$engine$kind, "redraw") && !is.null(plan$thin)

# The number of draws from one merge, for a sample with arms of these lengths.
batch_size <- function(redraws, arms) {
  n <- sum(arms)
  affordable <- merging_budget * max(1, n / default_draws) / length(arms) /
    max(1, redraws$merge_work)
  cheap <- cheap_share * affordable
  wanted <- max(arms) / max(1, min(batch_share * redraws$yield, most_yield))
  # A fiber of few points has a poor yield however complete the merges, so few of them will do.
  wanted <- min(wanted, max(cheap, max(arms) / most_yield, enough_merges / length(arms)))
  wanted <- max(wanted, min(cheap, ample_batches))
  ceiling(max(arms) / max(1, min(ceiling(wanted), floor(affordable))))
}

batch_lengths <- function(n, size) c(rep(size, n %/% size), if (n %% size > 0) n %% size)

# Like draw_stars(), with the data at a uniformly random draw of a star. Gives the `lengths` of the
# arms, and the sizes of the `batches` in each, in the order of their rows.
draw_batches <- function(collector, runner, state, n, control) {
  arms <- even_lengths(n, control$arms)
  size <- runner$engine$batch <- batch_size(runner$engine$redraws, arms)
  stars <- lapply(n * (seq_len(control$replicates) - 1), function(rows_before) {
    node <- sample.int(n + 1, 1) - 1
    own <- findInterval(node - 1, c(0, cumsum(arms)))
    hub <- list(state)
    if (own > 0) {
      depth <- node - sum(arms[seq_len(own - 1)])
      hub <- draw_own_arm(collector, runner, state, arms[own], depth, rows_before)
    }
    others <- arms[seq_along(arms) != own]
    job <- new_job(runner, hub, others, 1, rep(1, length(others)))
    collect_arms(collector, job, rows_before + sum(arms[own]) + first_positions(others))
    as.integer(c(arms[own], others))
  })
  list(lengths = stars[[1]], batches = lapply(stars[[1]], batch_lengths, size))
}

# The data are draw `depth` of an arm. Their merge gives the rest of their batch and the point that
# it was made around, from which the arm is run back to the hub. Gives the hub.
draw_own_arm <- function(collector, runner, state, length, depth, rows_before) {
  size <- runner$engine$batch
  inner <- (depth - 1) %/% size * size
  own <- min(size, length - inner)
  outer <- length - inner - own
  seed <- draw_seeds(1)
  same_merge <- function(n) new_job(runner, list(state), n, 1, seeds = seed, keep_ends = TRUE)
  inward <- collect_arms(collector, same_merge(own), rows_before + inner + 1)
  is_last <- depth == inner + own
  outward <- if (outer == 0 || is_last) list(state) else run_here(same_merge(1))$ends
  job <- new_job(runner, c(inward, outward), c(inner, outer), 1, keep_ends = TRUE)
  collect_arms(collector, job, rows_before + c(inner, inner + own + 1), by = c(-1, 1))[1]
}

# A merge keeps the point that it was made around with a chance of about 1 in 1 + yield.
redraw_doubts <- function(redraws, n_merges = Inf) {
  if (redraws$yield == 0 || n_merges * log1p(redraws$yield) < log(10)) {
    "other points with the same totals are too hard to find"
  }
}
