# Runs arms of draws in the core: here, on threads, or on the workers of a future plan.

process <- new.env()

.onLoad <- function(libname, pkgname) process$id <- Sys.getpid()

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

run_here <- function(job) {
  run <- .Call(C_run_arms, job)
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

has_future_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

run_anywhere <- function(job, progress = NULL) {
  if (has_future_plan()) run_on_workers(job) else run_here(c(job, list(progress = progress)))
}

run_on_workers <- function(job) {
  force(job) # draws the seeds
  seed <- get0(".Random.seed", globalenv())
  on.exit(assign(".Random.seed", seed, globalenv())) # futures may draw random numbers
  n_parts <- min(future::nbrOfWorkers(), length(job$from), 64)
  middle <- cumsum(as.double(job$lengths)) - job$lengths / 2
  parts <- split(
    seq_along(job$from), pmin(n_parts - 1, floor(n_parts * middle / (1 + sum(job$lengths))))
  )
  runs <- tryCatch(
    lapply(lapply(unname(parts), launch_part, job = job), future::value),
    error = function(e) {
      if (inherits(e, "fibergof_error")) stop(e)
      abort("worker", "A worker failed, so there is no p-value: ", conditionMessage(e))
    }
  )
  field <- function(name) lapply(runs, `[[`, name)
  list(
    values = do.call(rbind, field("values")), draws = unlist(field("draws")),
    ends = do.call(c, field("ends")), work = sum(unlist(field("work")))
  )
}

launch_part <- function(arms, job) {
  job[c("from", "lengths", "seeds")] <- lapply(job[c("from", "lengths", "seeds")], `[`, arms)
  job$threads <- 1
  needs <- lapply(unname(job$functions), function(statistic) {
    future::getGlobalsAndPackages(quote(statistic), envir = environment())
  })
  globals <- do.call(c, lapply(needs, function(found) as.list(found$globals)))
  future::future(
    quote(.fibergof_run(.fibergof_job)),
    substitute = FALSE, seed = NULL, packages = unlist(lapply(needs, `[[`, "packages")),
    globals = c(
      list(.fibergof_run = run_here, .fibergof_job = job), globals[unique(names(globals))]
    )
  )
}

# `update` takes the share done. Nothing shows for work that ends within `delay` seconds.
new_progress <- function(wanted, delay = 2) {
  began <- proc.time()[["elapsed"]]
  bar <- NULL
  update <- function(share) {
    if (is.null(bar) && proc.time()[["elapsed"]] - began >= delay) {
      bar <<- utils::txtProgressBar(style = 3, file = stderr())
    }
    if (!is.null(bar)) utils::setTxtProgressBar(bar, share)
  }
  list(update = if (wanted) update, close = function() if (!is.null(bar)) close(bar))
}
