# The samplers, and the choice among them.

# In order of preference: exact answers, then independent draws, then chains. A sequence has its
# own, as the others would give its runs the law of a table.
samplers <- function(f) {
  if (inherits(f, "sequence_fiber")) return(list(euler_sampler))
  list(
    point_sampler, enumeration_sampler, margin_sampler, multinomial_sampler, genotype_sampler,
    recursion_sampler, redraw_sampler, curveball_sampler, strength_sampler, swap_sampler,
    walk_sampler, learned_sampler, stuck_sampler
  )
}

read_request <- function(statistics, target, n, sampler, policy, control, ...) {
  sampler <- check_choice(sampler, "sampler", sampler_names)
  if (!is.null(policy)) {
    check_policy(policy)
    if (!sampler %in% c("auto", "actor-critic")) {
      abort("argument", "`policy` is used only by `sampler = \"actor-critic\"`.")
    }
    sampler <- "actor-critic"
  }
  check_limit(n * control$replicates, "draws")
  new_request(statistics, check_target(target), n, sampler, policy, control, ...)
}

# The first sampler that can do the job gives a plan. A later one is tried only if that costs less
# than the work which it might save.
make_plan <- function(f, request, rows = samplers(f)) {
  if (!is.null(request$policy)) check_policy_suits(request$policy, as_cell_fiber(f))
  best <- NULL
  obstacles <- character()
  for (row in Filter(function(row) request$sampler %in% row$serves, rows)) {
    if (!is.null(best) && row$cost(f, request) >= best$avoidable_work) next
    obstacle <- row$obstacle(f, request, best)
    found <- obstacle %||% row$plan(f, request, best)
    if (inherits(found, "plan")) best <- found else obstacles <- c(obstacles, found)
  }
  best %||% abort(
    "argument", "`sampler = ", quoted(request$sampler), "` cannot be used: ",
    paste(unique(obstacles[nzchar(obstacles)]), collapse = ", and "), ". Use \"auto\"."
  )
}
