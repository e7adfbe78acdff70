# The chain on a fiber of cells: its engines, their schedules, and its starting points.

schedule_codes <- c(detour = -1L, blind = -2L, guest = -3L)

# Set by hand. The features are listed in describe() in src/sample/detour.c.
detour_weights <- c(
  ends = 2, violation = -1, gain = 0.5, final_gain = 0.3, rarity = -0.5, size = 0, filled = 0,
  cap1 = 0.5, cap2 = 0.3, cap3 = -1, cap4 = -1.5
)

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
entry_work <- function(engine, schedule, starts, steps) {
  engine$schedule <- schedule
  runner <- new_runner(engine, list(names = character()), list(threads = 1))
  run_here(new_job(runner, starts, 1, steps))$work / (steps * length(starts))
}

# Line steps on `lines`, shuffled among other kernels that take the given `shares` of the work.
# `costs` holds the work of a line step and of each other kernel.
with_schedule <- function(engine, lines, shares, costs) {
  for_a_line <- shares / (1 - sum(shares)) * costs[["line"]] / costs[names(shares)]
  n_lines <- min(max(length(lines), 2 / for_a_line), max(length(lines), 5e4))
  lines <- rep(lines, ceiling(n_lines / length(lines)))
  others <- rep(schedule_codes[names(shares)], pmin(5e5, ceiling(for_a_line * length(lines))))
  schedule <- c(lines - 1L, unname(others))
  engine$schedule <- schedule[sample.int(length(schedule))]
  engine
}

kernel_costs <- function(engine, starts, kernels = c("detour", "blind")) {
  lines <- sample.int(sparse_ncol(engine$moves), 1000, replace = TRUE) - 1L
  others <- vapply(
    schedule_codes[kernels], entry_work, 0, engine = engine, starts = starts, steps = 200
  )
  c(line = entry_work(engine, lines, starts, length(lines)), others)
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
  starts <- find_starts(f, start_moves)
  list(
    engine = chain_engine(f, moves, target), target = target, n_starts = length(starts),
    starts = rep_len(if (length(starts) > 0) starts else list(f$counts[f$free]), n_chains(f))
  )
}

walk_plan <- function(f, request, setting = chain_setting(f, request$target)) {
  candidates <- chain_candidates(setting$engine, setting$starts, f$df)
  chain_plan(f, request, "walk", run_pilot(candidates, setting, f$df, pilot_request(f, request)))
}
