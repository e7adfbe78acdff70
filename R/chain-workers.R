# Shares a job's arms among the workers of a future plan.

has_future_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

run_on_workers <- function(job) {
  force(job) # draws the seeds
  n_parts <- min(future::nbrOfWorkers(), length(job$from), most_workers)
  middle <- cumsum(as.double(job$lengths)) - job$lengths / 2
  parts <- split(
    seq_along(job$from), pmin(n_parts - 1, floor(n_parts * middle / (1 + sum(job$lengths))))
  )
  # Futures may draw random numbers.
  runs <- tryCatch(keeping_random_state(run_parts(job, unname(parts))), error = function(e) {
    if (inherits(e, "fibergof_error")) stop(e)
    abort("worker", "A worker failed, so there is no p-value: ", conditionMessage(e))
  })
  field <- function(name) lapply(runs, `[[`, name)
  list(
    values = do.call(rbind, field("values")), draws = unlist(field("draws")),
    ends = do.call(c, field("ends")), work = sum(unlist(field("work")))
  )
}

run_parts <- function(job, parts) {
  futures <- list()
  runs <- vector("list", length(parts))
  is_pending <- function() vapply(runs[seq_along(futures)], is.null, NA)
  on.exit(cancel_futures(futures[is_pending()]))
  for (k in seq_along(parts)) futures[[k]] <- launch_part(take_arms(job, parts[[k]]))
  pause <- polling[["first"]]
  repeat {
    for (k in which(is_pending())) {
      if (future::resolved(futures[[k]])) runs[[k]] <- future::value(futures[[k]])
    }
    if (!any(is_pending())) return(runs)
    show_progress(mean(!is_pending()))
    Sys.sleep(pause)
    pause <- min(polling[["longest"]], polling[["growth"]] * pause)
  }
}

# Older versions of future cannot stop a worker, which then finishes its batch. Newer ones warn,
# in some later call, of a future whose value was never asked for.
cancel_futures <- function(futures) {
  if (length(futures) > 0 && "cancel" %in% getNamespaceExports("future")) {
    try(getExportedValue("future", "cancel")(futures), silent = TRUE)
    for (cancelled in futures) try(suppressWarnings(future::value(cancelled)), silent = TRUE)
  }
}

launch_part <- function(job) {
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

run_anywhere <- function(job) if (has_future_plan()) run_on_workers(job) else run_here(job)
