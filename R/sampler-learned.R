# The chain on a fiber of cells, with a policy from the actor-critic.

may_gain_by_learning <- function(f, request, pilot) {
  if (inherits(f, "graph_fiber") || pilot$name == "redraws") return(FALSE)
  if (!pilot$mixed) return(!is_last_resort(f, request))
  # Most line steps fail where most cells are empty, even if a short pilot preferred them.
  is_sparse <- !has_scores(f) && sum(f$counts) <= most_sparse_mean * length(f$free)
  pilot$name == "cases" || is_sparse || !isTRUE(pilot$relative_costs["detours"] > most_detour_cost)
}

# With a `rival`, which is the walk, a sequential policy is trained from the same starts.
learned_plan <- function(f, request, rival = NULL) {
  if (request$sampler == "auto") request$control$policy <- "sequential"
  kind <- request$policy$kind %||% request$control$policy
  f <- rival$fiber %||% in_canonical_order(as_cell_fiber(f))
  setting <- rival$setting %||% learning_setting(f, request$target, kind)
  policy <- request$policy %||% train_policy(f, setting, NULL, request$control)
  begin_phase("Tuning")
  engine <- setting$engine
  found <- if (kind == "gaussian") policy_moves(policy, f) else useful_moves(engine, policy, f)
  setting$engine <- policy_kinds[[kind]]$equip(with_moves(engine, found), policy, f)
  # The actor has chosen among the kernels, so the others are raced only if its choice fails.
  pilot <- NULL
  if (kind == "sequential") {
    setting$engine <- freeze_sequential(setting$engine)
    pilot <- race_schedules(f, request, setting, pilot_budget, as_given = TRUE)
  }
  if (is.null(rival) && !isTRUE(pilot$mixed)) pilot <- tune_chain(f, request, setting)
  if (is.null(rival) || is_worth_keeping(pilot, rival$pilot)) {
    tuned_plan(f, request, pilot, policy = policy)
  }
}

is_worth_keeping <- function(pilot, other) {
  if (pilot$mixed != other$mixed) pilot$mixed else pilot$cost < clear_loss * other$cost
}

learned_sampler <- new_sampler(
  serves = c("auto", "actor-critic"),
  cost = function(f, request) learning_work,
  obstacle = function(f, request, rival) {
    if (!is.null(rival) && !may_gain_by_learning(f, request, rival$pilot)) ""
  },
  plan = learned_plan
)
