# Runs arms of draws in the core, on threads or on workers.

most_threads <- 1024

process <- new.env()

.onLoad <- function(libname, pkgname) process$id <- Sys.getpid()

# Two, which is all that CRAN allows unasked, unless the user has set a number for R or for OpenMP.
default_threads <- function() {
  settings <- c(getOption("mc.cores")[1], sub(",.*", "", Sys.getenv("OMP_NUM_THREADS")))
  asked <- suppressWarnings(floor(as.double(settings)))
  asked <- asked[!is.na(asked) & asked >= 1]
  if (length(asked) == 0) 2 else min(asked, most_threads)
}

# OpenMP can hang in the child of a fork.
usable_threads <- function(control) {
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  loaded_in_child <- .Platform$OS.type == "unix" && !is.null(is_child) && is_child()
  if (Sys.getpid() != process$id || loaded_in_child) 1 else control$threads
}

# What stays the same over the runs of one engine.
new_runner <- function(engine, gauge, control, keep_draws = FALSE) {
  engine$statistics <- gauge$names
  list(
    engine = engine, callback = gauge$callback, n_callback = gauge$n_callback,
    threads = usable_threads(control), keep_draws = keep_draws, functions = gauge$functions
  )
}

# Arm k has `lengths[k]` draws, `thin` steps apart, from `starts[[from[k]]]`.
new_job <- function(runner, starts, lengths, thin, from = seq_along(starts),
                    seeds = draw_seeds(length(from)), keep_ends = FALSE) {
  c(runner, list(
    starts = starts, from = as.integer(from), lengths = as.integer(rep_len(lengths, length(from))),
    thin = thin, seeds = seeds, keep_ends = keep_ends
  ))
}

# The core calls this as each arm begins, so that a statistic in R that draws random numbers gets
# the same ones in any process.
seed_statistics <- function(seed) set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")

keeping_random_state <- function(code) {
  state <- get0(".Random.seed", globalenv())
  on.exit(if (!is.null(state)) assign(".Random.seed", state, globalenv()))
  code
}

run_here <- function(job) {
  force(job) # draws the seeds
  run <- keeping_random_state(.Call(C_run_arms, job))
  if (job$keep_ends) {
    ends <- matrix(run$ends, ncol = length(job$from))
    run$ends <- lapply(seq_along(job$from), function(k) ends[, k])
  }
  run
}

# Takes some steps from each start and measures nothing. Gives the `ends`, and a step's work.
run_steps <- function(engine, starts, steps, control = list(threads = 1)) {
  runner <- new_runner(engine, list(names = character()), control)
  run <- run_here(new_job(runner, starts, 1, steps, keep_ends = TRUE))
  c(run[c("ends", "work")], list(step_work = run$work / steps / length(starts)))
}

take_arms <- function(job, arms) {
  job[c("from", "lengths", "seeds")] <- lapply(job[c("from", "lengths", "seeds")], `[`, arms)
  job
}

run_anywhere <- function(job) if (has_future_plan()) run_on_workers(job) else run_here(job)
