# The chain on a fiber of cells, without learning.

is_last_resort <- function(f, request) request$sampler == "auto" && suits_redraws(f, request)

# Where only cases move, a trained chain is mostly far quicker and never much slower, and a pilot of
# the walk would be a large part of the call.
learns_at_once <- function(f, request) {
  request$sampler == "auto" && inherits(f, "table_fiber") && needs_cases(f)
}

walk_plan <- function(f, request) {
  f <- in_canonical_order(as_cell_fiber(f))
  setting <- chain_setting(f, request$target)
  budget <- pilot_budget * if (is_last_resort(f, request)) last_resort_share else 1
  pilot <- tune_chain(f, request, setting, budget)
  work <- request$n * request$control$replicates * pilot$cost
  tuned_plan(f, request, pilot, setting = setting, avoidable_work = work)
}

walk_sampler <- new_sampler(
  serves = c("auto", "walk"),
  cost = function(f, request) pilot_budget,
  obstacle = function(f, request, rival) if (!is.null(rival) || learns_at_once(f, request)) "",
  plan = function(f, request, rival) walk_plan(f, request)
)
