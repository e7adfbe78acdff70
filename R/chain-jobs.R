# Runs arms of draws in the core, on threads or on workers.

process <- new.env()

.onLoad <- function(libname, pkgname) {
  process$id <- Sys.getpid()
  read_registry()
}

# Two, which is all that CRAN allows unasked, unless the user has set a number for R or for OpenMP.
default_threads <- function() {
  openmp <- Sys.getenv("OMP_NUM_THREADS")
  settings <- c(getOption("mc.cores")[1], if (nzchar(openmp)) sub(",.*", "", openmp))
  asked <- if (length(settings) > 0) suppressWarnings(floor(as.double(settings)))
  asked <- asked[!is.na(asked) & asked >= 1]
  if (length(asked) == 0) 2 else min(asked, most_threads)
}

# OpenMP can hang in the child of a fork.
usable_threads <- function(control) {
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  loaded_in_child <- .Platform$OS.type == "unix" && !is.null(is_child) && is_child()
  if (Sys.getpid() != process$id || loaded_in_child) 1 else control$threads
}

# A job is what the core needs to run arms of draws, and is plain data, so it can go to a worker.
new_job <- function(engine, statistic_set, control, keep_draws = FALSE) {
  engine$statistics <- c(statistic_set$names, statistic_set$vectors)
  list(
    engine = engine, callback = statistic_set$callback, n_callback = statistic_set$n_callback,
    callback_batch = statistic_set$callback_batch, functions = statistic_set$functions,
    threads = usable_threads(control), keep_draws = keep_draws, starts = list(), from = integer(),
    lengths = integer(), thin = 1, seeds = numeric(), keep_ends = FALSE
  )
}

# Arm k has `lengths[k]` draws, `thin` steps apart, from `starts[[from[k]]]`.
with_arms <- function(job, starts, lengths, thin, from = seq_along(starts),
                      seeds = draw_seeds(length(from)), keep_ends = FALSE) {
  job[c("starts", "from", "lengths", "thin", "seeds", "keep_ends")] <- list(
    starts, as.integer(from), as.integer(rep_len(lengths, length(from))), thin, seeds, keep_ends
  )
  job
}

# The core calls this as each arm begins, so that a statistic in R that draws random numbers gets
# the same ones in any process.
seed_statistics <- function(seed) set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")

run_here <- function(job) {
  force(job) # draws the seeds
  run <- keeping_random_state(.Call(C_run_arms, job))
  if (job$keep_ends) {
    ends <- matrix(run$ends, ncol = length(job$from))
    run$ends <- lapply(seq_along(job$from), function(k) ends[, k])
  }
  run
}

take_arms <- function(job, arms) {
  job[c("from", "lengths", "seeds")] <- lapply(job[c("from", "lengths", "seeds")], `[`, arms)
  job$places <- job$places[arms]
  job
}
