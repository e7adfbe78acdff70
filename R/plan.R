# Picks a sampler. A plan holds the `sampler`'s name, the `fiber` that it works on, and either
# `points` from an enumeration, or an `engine`, the data's `state` and, for a chain, `thin`.

samplers <- list(
  "auto" = function(f, request) auto_plan(f, request),
  "enumerate" = function(f, request) enumeration_plan(as_cell_fiber(f), request),
  "direct" = function(f, request) direct_plan(f, request),
  "walk" = function(f, request) {
    if (is_graph_fiber(f)) return(swap_plan(f, request))
    first_redraws(f, request, "walk") %||% walk_plan(f, request)
  },
  "actor-critic" = function(f, request) learned_plan(as_cell_fiber(f), request)
)

read_request <- function(f, statistics, target, n, sampler, policy, control) {
  sampler <- check_choice(sampler, "sampler", names(samplers))
  if (!is.null(policy)) {
    check_policy(policy)
    if (!sampler %in% c("auto", "actor-critic")) {
      abort("argument", "`policy` is used only by `sampler = \"actor-critic\"`.")
    }
    sampler <- "actor-critic"
  }
  check_limit(n * control$replicates, "draws")
  list(
    statistics = statistics, target = check_target(target), n = n, sampler = sampler,
    policy = policy, control = control
  )
}

check_target <- function(target) check_choice(target, "target", c("conditional", "uniform"))

make_plan <- function(f, request) {
  if (!is.null(request$policy)) check_policy_suits(request$policy, as_cell_fiber(f))
  if (request$sampler != "enumerate" && f$df == 0) return(single_point_plan(f))
  only_point <- function(most_work) {
    if (is_small(f)) try_enumeration(as_cell_fiber(f), request, most_points = 1, most_work)
  }
  plan <- if (request$sampler %in% c("walk", "actor-critic")) only_point(3e6)
  plan <- plan %||% samplers[[request$sampler]](f, request)
  # A chain that never moves may have nowhere to go.
  if (identical(plan$pilot$slowest, Inf)) only_point(3e9) %||% plan else plan
}

is_small <- function(f) !is_graph_fiber(f) || graph_cell_count(f$graph) <= 150

auto_plan <- function(f, request) {
  # An R function is called for each point, so enumeration must not make that many more calls.
  is_native <- vapply(request$statistics, is_cell_statistic, NA)
  is_quick <- all(is_native) && !isTRUE(request$keep_points)
  most_points <- if (is_quick) 1e5 else min(1e5, max(2000, request$n))
  # The histogram of replicates is asked for to see a sampler at work.
  if (request$control$replicates > 1) most_points <- 1
  enumerated <- if (is_small(f)) try_enumeration(as_cell_fiber(f), request, most_points)
  if (!is.null(enumerated)) return(enumerated)
  if (is_graph_fiber(f)) return(swap_plan(f, request))
  if (is.null(direct_obstacle(f, request$target))) return(direct_plan(f, request))
  first_redraws(f, request) %||% best_chain_plan(in_canonical_order(f), request)
}

# Scores make short moves unreliable, so redraws come first, unless the user has set up a chain.
tries_redraws_first <- function(f, request) {
  is.null(f[["basis"]] %||% f$moves %||% request$control$thin) && has_scores(f)
}

first_redraws <- function(f, request, sampler = NULL) {
  if (tries_redraws_first(f, request)) redraw_plan(f, request, sampler)
}

# Where redraws fail, counts are either large, and a chain mixes at once, or the fiber's points are
# so scattered that no pilot or training would join them.
last_resort_share <- 1 / 3

best_chain_plan <- function(f, request) {
  setting <- chain_setting(f, request$target)
  is_last_resort <- tries_redraws_first(f, request)
  if (is_last_resort) request$pilot_budget <- last_resort_share * pilot_budget
  walk <- walk_plan(f, request, setting)
  if (is_last_resort && !walk$pilot$mixed) return(walk)
  if (!may_gain_by_learning(walk$pilot, request$n * request$control$replicates)) return(walk)
  request$control$policy <- "sequential"
  learned <- learned_plan(f, request, setting)
  better <- learned$pilot$mixed - walk$pilot$mixed
  if (better > 0 || (better == 0 && learned$pilot$cost < 0.8 * walk$pilot$cost)) learned else walk
}

# Learning improves detours, so it pays only where they matter and the sample costs more than it.
may_gain_by_learning <- function(pilot, n) {
  if (pilot$name %in% c("cases", "redraws")) return(FALSE)
  leans_on_detours <- !isTRUE(pilot$relative_costs[["detours"]] > 2.5)
  !pilot$mixed || (leans_on_detours && n * pilot$cost > 1e9)
}
