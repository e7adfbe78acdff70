# The chain on a fiber of cells: its engines, their schedules, and its starting points.

schedule_codes <- c(detour = -1L, blind = -2L, guest = -3L)

# Set by hand. The first seven weigh the features in describe() in src/sample/detour.c. The others
# are the log shares of the work that go to detours with each cap on the violation.
detour_weights <- c(
  ends = 2, violation = -1, gain = 0.5, final_gain = 0.3, rarity = -0.5, size = 0, filled = 0,
  cap = log(c(0.4, 0.3, 0.2, 0.1))
)
is_cap_weight <- startsWith(names(detour_weights), "cap")

# What turns shares of work into chances, which differ greatly: a wide detour can cost a thousand
# narrow ones. It is centred, and zero for the other weights.
cap_shifts <- function(engine, starts) {
  costs <- vapply(which(is_cap_weight), function(k) {
    engine$detour_weights[is_cap_weight] <- -30
    engine$detour_weights[k] <- 30
    entry_work(engine, schedule_codes[["detour"]], starts)
  }, 0)
  replace(0 * detour_weights, is_cap_weight, mean(log(costs)) - log(costs))
}

chain_engine <- function(f, moves, target) {
  list(
    kind = "chain", cells = free_cells(f), uniform = target == "uniform", moves = moves,
    detour_weights = detour_weights, tickets = rep(1L, sparse_ncol(moves))
  )
}

# Small fibers are the likeliest to fall into pieces, and can afford the chains to show it.
n_chains <- function(f) if (f$df <= 40) 12 else if (f$df <= 100) 8 else 4

# Found from the totals alone, so that tuning on them keeps the test exact.
find_starts <- function(f, moves) {
  .Call(
    C_starts, list(cells = free_cells(f), moves = moves, origin = f$origin, wanted = n_chains(f))
  )
}

# The work of one entry of a schedule, on average.
entry_work <- function(engine, schedule, starts) {
  engine$schedule <- schedule
  steps <- length(schedule)
  repeat {
    run <- run_steps(engine, starts, steps)
    if (run$work > 1e6 || steps >= 200) return(run$step_work)
    steps <- 16 * steps
  }
}

# Line steps on `lines`, shuffled among other kernels that take the given `shares` of the work.
# `costs` holds the work of a line step and of each other kernel.
with_schedule <- function(engine, lines, shares, costs) {
  for_a_line <- shares / (1 - sum(shares)) * costs[["line"]] / costs[names(shares)]
  n_lines <- min(max(length(lines), 2 / for_a_line), max(length(lines), 5e4))
  lines <- rep(lines, ceiling(n_lines / length(lines)))
  others <- rep(schedule_codes[names(shares)], pmin(5e5, ceiling(for_a_line * length(lines))))
  engine$schedule <- shuffled(c(lines - 1L, unname(others)))
  engine
}

# sample.int() takes no interrupts, so a long vector is dealt into piles that are shuffled in turn.
shuffled <- function(x, most = 1e6) {
  take_interrupt()
  if (length(x) <= most) return(x[sample.int(length(x))])
  piles <- split(x, sample.int(32, length(x), replace = TRUE))
  unlist(lapply(piles, shuffled, most), use.names = FALSE)
}

kernel_costs <- function(engine, starts, kernels = c("detour", "blind")) {
  lines <- sample.int(sparse_ncol(engine$moves), 1000, replace = TRUE) - 1L
  others <- vapply(schedule_codes[kernels], entry_work, 0, engine = engine, starts = starts)
  c(line = entry_work(engine, lines, starts), others)
}

# The pilot races these: all moves alike; mostly the best few; and mostly detours.
chain_candidates <- function(engine, starts, df) {
  costs <- kernel_costs(engine, starts)
  every <- seq_len(sparse_ncol(engine$moves))
  best <- utils::head(every, 3 * df)
  # A step along a move with entries beyond 1 costs several others, so it is taken less often.
  is_plain <- move_sums(engine$moves, abs(engine$moves$x) > 1) == 0
  turns <- if (mean(is_plain) > 0.5 && !all(is_plain)) 1 + 3 * is_plain else rep(1, length(every))
  scheduled <- function(lines, detour) {
    with_schedule(engine, rep(lines, turns[lines]), c(detour = detour, blind = 0.005), costs)
  }
  candidates <- list(wide = scheduled(every, 0.04), detours = scheduled(every, 0.9))
  if (length(every) > 2 * length(best)) {
    candidates$narrow <- scheduled(
      c(rep(best, ceiling(3 * length(every) / length(best))), every), 0.04
    )
  }
  candidates
}

chain_plan <- function(f, request, sampler, pilot, state = f$counts[f$free]) {
  list(
    sampler = sampler, fiber = f, engine = pilot$engine, state = state, pilot = pilot,
    thin = request$control$thin %||% choose_thin(pilot, request$n)
  )
}

# Everything that a chain needs before it is tuned.
chain_setting <- function(f, target, moves = short_moves(f), start_moves = moves) {
  begin_phase("Tuning")
  starts <- find_starts(f, start_moves)
  n_starts <- length(starts)
  starts <- rep_len(if (n_starts > 0) starts else list(f$counts[f$free]), n_chains(f))
  engine <- chain_engine(f, moves, target)
  engine$cap_shifts <- cap_shifts(engine, starts)
  engine$detour_weights <- detour_weights + engine$cap_shifts
  list(engine = engine, target = target, starts = starts, n_starts = n_starts)
}

walk_plan <- function(f, request, setting = chain_setting(f, request$target)) {
  candidates <- chain_candidates(setting$engine, setting$starts, f$df)
  chain_plan(f, request, "walk", run_pilot(candidates, setting, f$df, pilot_request(f, request)))
}
