# Samples made of redraws alone. If every part has a recursion, the draws are independent. Otherwise
# they come in batches: the draws of a batch share a merge, and the next merge is made around the
# last of them.

# Merges are sized for this many batches in each arm, which shows the Monte Carlo error.
usual_batches <- 3
# A pilot shows how alike the draws of one merge are, if the budget has room for many more merges.
merge_pilot <- c(chains = 2, batches = 8, batch = 64, least_room = 8, least_draws = 1000)

# NULL if some part cannot be redrawn.
redraw_plan <- function(f, request) {
  begin_phase("Tuning")
  n <- request$n * request$control$replicates
  batch <- request$n / usual_batches / min(request$control$arms, request$n)
  redraws <- find_redraws(
    f, request$target, recursion_work(n), min(most_yield, max(8, batch / batch_share))
  )
  if (is.null(redraws)) return(NULL)
  plan <- new_redraw_plan(f, redraws, as_chain = request$sampler == "walk")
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
  job <- new_job(engine, asked$statistic_set, asked$control)
  values <- run_here(with_arms(job, starts, lengths, 1))$values
  batches <- lapply(lengths, batch_lengths, engine$batch)
  statistics <- values[, seq_len(ncol(values) - asked$n_probes), drop = FALSE]
  times <- apply(statistics, 2, function(draws) {
    autocorrelation_time(new_series(rank(without_noise(draws)), lengths, batches = batches))
  })
  max(1, engine$batch / (max(1, times, na.rm = TRUE) - 1))
}

# `as_chain` keeps the name "walk" for one who asked for it, even if no part needs a merge.
new_redraw_plan <- function(f, redraws, as_chain = FALSE) {
  engine <- list(kind = "redraw", cells = free_cells(f), redraws = redraws, batch = 1)
  if (as_chain || redraws$n_merged > 0) return(batch_plan(f, engine))
  independent_plan(f, engine, is_watched = TRUE)
}

# Scores make short moves unreliable, so redraws come first, unless the user has set up a chain.
suits_redraws <- function(f, request) {
  inherits(f, "cell_fiber") && is.null(f[["basis"]] %||% f$moves %||% request$control$thin) &&
    has_scores(f)
}

redraw_sampler <- new_sampler(
  serves = c("auto", "walk"),
  cost = function(f, request) recursion_work(request$n) + merge_share * merging_budget,
  obstacle = function(f, request, rival) if (!suits_redraws(f, request)) "",
  plan = function(f, request, rival) redraw_plan(f, request)
)
