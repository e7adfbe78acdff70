#' Learn a policy for moving on a fiber
#'
#' Trains an actor-critic from a lattice basis. Training starts at points that are found from the
#' totals alone, so the same data may then be tested with the policy. Its settings are in
#' [fiber_control()].
#'
#' The `"sequential"` policy learns how to lead a detour through infeasible tables, and which moves
#' to open one with. The `"gaussian"` policy is the paper's network. When sampling, either is
#' frozen, corrected by Metropolis-Hastings, and mixed with line steps along known and discovered
#' moves.
#'
#' A policy serves any fiber of the same model on the same cells. A Gaussian one can be trained
#' further only where the same cells are free.
#'
#' @param f A fiber; or parts from [fiber_split()], whose moves are lifted to the whole graph.
#' @param ... Settings of [fiber_control()], which override `control`.
#' @param target The law that the policy is to sample; see [fiber_gof()].
#' @param policy A policy to train further, or the name of a kind of policy to start.
#' @param control Settings from [fiber_control()].
#' @param sparse `TRUE` for a sparse `Matrix`.
#' @return `fiber_train()` gives a `fiber_policy`: plain data with the `weights`, a `history` of the
#'   mean `reward` and the `feasible` and `moved` shares by `step`, and the discovered moves.
#'   `fiber_moves()` gives those, one a column. `summary()` shows whether the policy has collapsed:
#'   the distinct states in its last steps, and the share of moves that undid the one before.
#' @examples
#' set.seed(1)
#' f <- fiber(sparse4)
#' policy <- fiber_train(f, policy = "gaussian", reward = "paper", steps = 10000)
#' summary(policy)
#' plot(policy)
#' dim(fiber_moves(policy))
#' fiber_gof(f, policy = policy, n_samples = 999)
#' @export
fiber_train <- function(f, ..., target = c("conditional", "uniform"), policy = NULL,
                        control = fiber_control()) {
  settings <- list(...)
  if (is.character(policy)) {
    settings$policy <- policy
    policy <- NULL
  }
  # Further training keeps the settings that it is not given.
  if (!is.null(policy) && missing(control)) {
    control <- replace(check_policy(policy)$control, "progress", interactive())
  }
  if (!is.null(policy) && missing(target)) target <- policy$target
  control <- override_control(control, settings)
  train <- if (inherits(f, "fiber_split")) train_parts else train_fiber
  as_task(train(f, check_target(target), policy, control), control$progress)
}

train_fiber <- function(f, target, policy, control) {
  f <- as_cell_fiber(check_fiber(f))
  if (f$df == 0) abort("model", "The fiber has one point, so there is nothing to learn.")
  if (!is.null(policy)) control$policy <- check_policy_suits(check_policy(policy), f)$kind
  # The paper's policy has weights for each cell, in the order in which it first met them.
  f <- if (setequal(policy[["free"]], f$free)) {
    reorder_cells(f, match(policy$free, f$free))
  } else {
    in_canonical_order(f)
  }
  train_policy(f, learning_setting(f, target, control$policy), policy, control)
}

override_control <- function(control, settings) {
  if (length(settings) > 0 && !all(nzchar(names(settings) %||% ""))) {
    abort("argument", "There is an unnamed argument too many. Name it.")
  }
  control <- check_control(control)
  control[names(settings)] <- settings
  check_control(control)
}

learning_setting <- function(f, target, kind) {
  moves <- chain_moves(f)
  own_moves <- if (kind == "gaussian") sparse_cbind(reduced_basis(f), f$moves) else moves
  chain_setting(f, target, own_moves, moves)
}

# Gives what the core's trainer returns. `changes` replace the arguments that `control` implies.
run_trainer <- function(f, setting, policy, control, changes = list()) {
  kind <- policy_kinds[[policy$kind]]
  steps <- changes$steps %||% control$steps %||% kind$steps
  arguments <- list(
    engine = kind$equip(setting$engine, policy, f), critic = policy$critic,
    starts = unlist(setting$starts), n_starts = length(setting$starts), seed = draw_seeds(1),
    steps = steps, steps_before = policy$steps, episode = control$episode %||% (steps + 1),
    most_work = if (is.null(control$steps)) kind$most_work else 2^53, rollout = control$rollout,
    discount = control$discount %||% kind$discount, lambda = control$lambda,
    rate = control$learning_rate %||% kind$rates[[control$optimizer]],
    bound = control$parameter_bound, adam = control$optimizer == "adam",
    paper_reward = control$reward == "paper", raw = control$reward == "paper",
    n_all_cells = length(f$counts), window = max(50, ceiling(steps / 500)), n_traced = 1e4
  )
  arguments[names(changes)] <- changes
  begin_phase(if (arguments$rate > 0) "Training" else "Exploring", 1)
  run <- .Call(C_train, arguments)
  names(run$collapse) <- c("steps", "distinct", "moves", "undone")
  run
}

new_policy <- function(f, control) {
  history <- data.frame(step = 0, reward = 0, feasible = 0, moved = 0)[0, ]
  c(
    list(kind = control$policy, model = f$model, design = f$design, steps = 0, history = history),
    policy_kinds[[control$policy]]$start(f, control)
  )
}

train_policy <- function(f, setting, policy, control) {
  policy <- unclass(policy) %||% new_policy(f, control)
  if (policy$kind == "gaussian" && !identical(policy$free, f$free)) {
    abort("model", "`policy` was trained where other cells were free, and cannot be trained here.")
  }
  run <- run_trainer(f, setting, policy, control)
  rows <- matrix(run$history, ncol = 4, byrow = TRUE, dimnames = list(NULL, names(policy$history)))
  rows[, "step"] <- policy$steps + cumsum(rows[, "step"])
  policy$history <- rbind(policy$history, as.data.frame(rows))
  policy$steps <- max(policy$steps, rows[, "step"])
  policy[c("weights", "critic", "collapse")] <- run[c("weights", "critic", "collapse")]
  policy[c("target", "control")] <- list(setting$target, unclass(control))
  if (policy$kind == "sequential") {
    bound <- control$parameter_bound
    policy$weights <- pmax(-bound, pmin(bound, unname(run$weights - setting$engine$cap_shifts)))
    policy$openings <- policy$openings + tally_openings(run, f, setting)
  }
  found <- sparse_cbind(policy_moves(policy, f), run$moves)
  kept <- shortest_moves(distinct_moves(found), move_weights(f), 200 + 30 * f$df)
  policy$moves <- sparse_spread_rows(kept, f$free, length(f$counts))
  seal(policy, "fiber_policy")
}

# The discovered moves that keep to a fiber's free cells.
policy_moves <- function(policy, f) {
  if (!is.null(policy$moves)) on_free_cells(policy$moves, f$free)
}

move_sums <- function(moves, values) {
  sum_by_group(values, sparse_entry_columns(moves), sparse_ncol(moves))
}

# Moves that agree in two arbitrary linear functions, up to sign, are taken to be one.
distinct_moves <- function(moves) {
  keys <- lapply(1:2, function(k) signif(abs(move_sums(moves, moves$x * sin(k + moves$i^2))), 10))
  sparse_columns(moves, which(!duplicated(combination_ids(keys, sparse_ncol(moves)))))
}

shortest_moves <- function(moves, weights, most) {
  norms <- move_sums(moves, weights[moves$i + 1] * moves$x^2)
  sparse_columns(moves, utils::head(order(norms), most))
}

learned_plan <- function(f, request, setting = NULL) {
  kind <- request$policy$kind %||% request$control$policy
  f <- in_canonical_order(f)
  setting <- setting %||% learning_setting(f, request$target, kind)
  policy <- request$policy %||% train_policy(f, setting, NULL, request$control)
  begin_phase("Tuning")
  candidates <- policy_kinds[[kind]]$candidates(setting, policy, f)
  pilot <- tune_chain(f, request, setting, candidates)
  c(chain_plan(f, request, "actor-critic", pilot), list(policy = policy))
}

with_moves <- function(engine, more) {
  engine$moves <- distinct_moves(sparse_cbind(engine$moves, more))
  engine$tickets <- rep(1L, sparse_ncol(engine$moves))
  engine
}

# `start` gives a policy's own fields, `equip` puts it in a chain's engine, and `candidates` gives
# the engines that the pilot races.
policy_kinds <- list(
  sequential = list(
    steps = 1e4, most_work = 4e8, discount = 0, rates = c(adam = 0.08, "robbins-monro" = 0.3),
    start = start_sequential, equip = equip_sequential, candidates = sequential_candidates
  ),
  gaussian = list(
    steps = 1e5, most_work = 2e9, discount = 0.3, rates = c(adam = 0.001, "robbins-monro" = 0.05),
    start = start_gaussian, equip = equip_gaussian, candidates = gaussian_candidates
  )
)
