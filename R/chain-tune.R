# The chain on a fiber of cells: its engines, their schedules, and its starting points.

schedule_codes <- c(detour = -1L, blind = -2L, policy = -3L, redraw = -4L, cases = -5L)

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
    detour_weights = detour_weights, proposal_weights = rep(1L, sparse_ncol(moves))
  )
}

# Small fibers are the likeliest to fall into pieces, and can afford the chains to show it.
n_chains <- function(f) if (f$df <= 40) 12 else if (f$df <= 100) 8 else 4

# Found from the totals alone, so that tuning on them keeps the test exact.
find_starts <- function(f, moves, engine = NULL) {
  asked <- list(cells = free_cells(f), wanted = n_chains(f))
  starts <- if (!is.null(engine$redraws)) {
    .Call(C_redraw_starts, c(asked, list(redraws = engine$redraws, seed = draw_seeds(1))))
  } else if (!is.null(engine$grid)) {
    .Call(C_grid_starts, c(asked, list(grid = engine$grid)))
  }
  if (length(starts) > 0) return(starts)
  .Call(C_starts, c(asked, list(moves = moves, origin = f$origin)))
}

# Moves of cases suit a table of many variables with fewer cases than cells (src/sample/cases.h).
suits_cases <- function(f) {
  extent <- f$grid$extent
  !is.null(f$margins) && is.null(f[["basis"]]) && length(extent) >= 5 &&
    sum(f$counts) <= length(f$free) && sum(ceiling(log2(extent))) <= 24
}

# Among thousands of mostly empty cells hardly any fixed move applies, so none is sought.
needs_cases <- function(f) suits_cases(f) && length(f$grid$extent) >= 9 && length(f$free) > 2000

chain_moves <- function(f) if (needs_cases(f)) sparse_cbind(f$kernel, f$moves) else short_moves(f)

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

# Mostly one of the kernels that need no list of moves, and some of the best moves.
kernel_candidate <- function(engine, kernel, starts) {
  shares <- stats::setNames(0.95, kernel)
  lines <- seq_len(min(sparse_ncol(engine$moves), 1000))
  with_schedule(engine, lines, shares, kernel_costs(engine, starts, names(shares)))
}

kernel_candidates <- function(engine, starts) {
  kernels <- c(
    redraws = if (!is.null(engine$redraws)) "redraw", cases = if (!is.null(engine$grid)) "cases"
  )
  lapply(kernels, kernel_candidate, engine = engine, starts = starts)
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

# Everything that a chain needs before it is tuned.
chain_setting <- function(f, target, moves = chain_moves(f), start_moves = moves) {
  begin_phase("Tuning")
  engine <- chain_engine(f, moves, target)
  engine$redraws <- if (has_scores(f)) chain_redraws(f, target)
  engine$grid <- if (suits_cases(f)) cell_grid(f)
  starts <- find_starts(f, start_moves, engine)
  n_starts <- length(starts)
  starts <- rep_len(if (n_starts > 0) starts else list(f$counts[f$free]), n_chains(f))
  engine$cap_shifts <- if (needs_cases(f)) 0 * detour_weights else cap_shifts(engine, starts)
  engine$detour_weights <- detour_weights + engine$cap_shifts
  list(engine = engine, target = target, starts = starts, n_starts = n_starts)
}

# Races the candidates and audits the winner. If it fails, tries exact redraws, then wider spacing.
tune_chain <- function(f, request, setting, candidates, engine = candidates[[1]],
                       budget = pilot_budget) {
  first_spacing <- if (needs_cases(f)) min(f$df, 100) else f$df
  race <- function(candidates) {
    pilot <- run_pilot(candidates, setting, first_spacing, pilot_request(f, request, budget))
    audit_pilot(pilot, request$control)
  }
  pilot <- race(c(if (!needs_cases(f)) candidates, kernel_candidates(engine, setting$starts)))
  if (pilot$mixed || pilot$name == "redraws") return(pilot)
  engine$redraws <- engine$redraws %||% chain_redraws(f, request$target)
  if (!is.null(engine$redraws)) {
    redrawn <- race(list(redraws = kernel_candidate(engine, "redraw", setting$starts)))
    if (redrawn$mixed) return(redrawn)
  }
  can_stretch <- isTRUE(pilot$holds) && audit_stretch * pilot$cost * 1e3 < pilot_budget
  if (can_stretch) audit_pilot(pilot, request$control, audit_stretch) else pilot
}

# `avoidable_work` is Inf for a chain in doubt.
tuned_plan <- function(f, request, pilot, state = observed_state(f), policy = NULL,
                       avoidable_work = 0) {
  thin <- request$control$thin %||% choose_thin(pilot, request$n)
  chain_plan(f, pilot$engine, thin, pilot, state, policy, avoidable_work)
}
