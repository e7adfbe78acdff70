#include "r/learn.h"

#include "learn/process.h"
#include "learn/sequential.h"
#include "r/calls.h"

#include <string.h>

const fg_gaussian *shim_gaussian(fg_env *env, SEXP engine) {
  SEXP list = shim_field(engine, "gaussian");
  if (list == R_NilValue) return NULL;
  fg_gaussian *policy = FG_NEW(env, 1, fg_gaussian);
  policy->target = shim_target(engine);
  policy->basis = shim_moves(list, "basis", policy->target.fiber.n_cells);
  policy->low = shim_int(list, "low", -1000, -1);
  policy->high = shim_int(list, "high", 1, 1000);
  policy->least_spread = shim_number(list, "least_spread", 0.01, 2);
  const int32_t n_layers = shim_length(list, "widths") - 1;
  const int32_t *widths = shim_ints(list, "widths", ANY_LENGTH, 1, 100000000);
  if (n_layers < 2 || n_layers > 10 || widths[0] != 2 * policy->basis.n_rows ||
      widths[n_layers] != 3 * policy->basis.n_columns)
    shim_damaged("widths");
  policy->network = fg_network_new(env, widths, n_layers);
  const size_t n = (size_t)policy->network.n_weights;
  memcpy(policy->network.weights, shim_reals(list, "weights", (R_xlen_t)n), n * sizeof(double));
  return policy;
}

static const int32_t *read_states(SEXP args, const char *name, const fg_fiber *fiber, int32_t n) {
  const int32_t *states = shim_ints(args, name, (R_xlen_t)n * fiber->n_cells, 0, FG_MOST_COUNT);
  for (int64_t k = 0; k < n; k++)
    if (!fg_within_bounds(fiber, states + k * fiber->n_cells)) shim_damaged(name);
  return states;
}

static fg_training read_training(SEXP args, const fg_fiber *fiber) {
  fg_training t = {.steps = shim_int(args, "steps", 0, INT32_MAX),
                   .steps_before = (int64_t)shim_number(args, "steps_before", 0, 0x1p53),
                   .episode = shim_int(args, "episode", 1, INT32_MAX),
                   .most_work = (int64_t)shim_number(args, "most_work", 1, 0x1p53),
                   .rollout = shim_int(args, "rollout", 2, 4096),
                   .n_starts = shim_int(args, "n_starts", 1, 64),
                   .discount = shim_number(args, "discount", 0, 1),
                   .lambda = shim_number(args, "lambda", 0, 1),
                   .rate = shim_number(args, "rate", 0, 100),
                   .bound = shim_number(args, "bound", 0, 1e6),
                   .adam = shim_flag(args, "adam"),
                   .window = shim_int(args, "window", 1, INT32_MAX),
                   .n_traced = shim_int(args, "n_traced", 1, INT32_MAX)};
  t.starts = read_states(args, "starts", fiber, t.n_starts);
  return t;
}

static double *set_reals_from(SEXP list, R_xlen_t index, const double *values, int64_t length) {
  return memcpy(shim_set_reals(list, index, length), values, (size_t)length * sizeof(double));
}

SEXP shim_train(fg_env *env, SEXP args) {
  SEXP engine = shim_field(args, "engine");
  fg_detours detours = shim_detours(env, engine);
  const fg_fiber *fiber = &detours.target.fiber;
  const fg_training training = read_training(args, fiber);
  const fg_regime regime = {shim_flag(args, "paper_reward"), shim_flag(args, "raw"),
                            training.rollout, shim_int(args, "n_all_cells", 1, INT32_MAX)};
  const int32_t n_moves = detours.moves.n_columns;
  const fg_tally tally = {FG_NEW(env, n_moves, double), FG_NEW(env, n_moves, double)};
  const fg_gaussian *gaussian = shim_gaussian(env, engine);
  const fg_actor actor = gaussian ? fg_gaussian_actor(env, gaussian, regime)
                                  : fg_sequential_actor(tally, env, &detours, regime);
  const char *fields[] = {"critic", "weights", "history", "moves", "collapse", "gain", "work", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, fields));
  const int32_t n_critic = actor.n_features + 1;
  double *critic = set_reals_from(out, 0, shim_reals(args, "critic", n_critic), n_critic);
  fg_pool found = fg_pool_new(env, fiber->n_cells, fiber->spread);
  fg_rng rng = shim_rng(args);
  const fg_record r = fg_train(critic, &found, env, &actor, &training, &rng);
  set_reals_from(out, 1, actor.weights, actor.n_weights);
  double *history = shim_set_reals(out, 2, (R_xlen_t)r.n_rows * FG_HISTORY_COLUMNS);
  for (int32_t k = 0; k < r.n_rows * FG_HISTORY_COLUMNS; k++) history[k] = r.history[k];
  SET_VECTOR_ELT(out, 3, shim_new_sparse(&found.moves.matrix));
  const double collapse[] = {(double)r.n_traced, (double)r.n_distinct, (double)r.n_moves,
                             (double)r.n_undone};
  set_reals_from(out, 4, collapse, 4);
  set_reals_from(out, 5, tally.gain, n_moves);
  set_reals_from(out, 6, tally.work, n_moves);
  UNPROTECT(1);
  return out;
}

SEXP shim_step(fg_env *env, SEXP args) {
  const fg_fiber fiber = shim_fiber(args, "cells");
  const fg_sparse basis = shim_moves(args, "basis", fiber.n_cells);
  fg_accumulator sum = fg_accumulator_new(env, fiber.n_cells);
  const fg_vector move =
      fg_combine(&sum, &basis, shim_ints(args, "coefficients", basis.n_columns, -1000, 1000));
  if (move.size < 0) fg_fail(env, FG_FAULT_LIMIT, "The move is larger than any count.");
  const double reward =
      fg_paper_reward(&fiber, fiber.counts, move, shim_int(args, "n_all_cells", 1, INT32_MAX));
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"state", "reward", ""}));
  shim_set_copy(out, 0, fiber.counts, fiber.n_cells);
  fg_apply(INTEGER(VECTOR_ELT(out, 0)), move, 1);
  *shim_set_reals(out, 1, 1) = reward;
  UNPROTECT(1);
  return out;
}

/* The log chance of an action and its gradient, for checking one against the other: the given
 * `action` of a Gaussian policy, or the detour that a seed leads to. */
SEXP shim_score(fg_env *env, SEXP engine) {
  const fg_detours detours = shim_detours(env, engine);
  const fg_fiber *fiber = &detours.target.fiber;
  const fg_gaussian *gaussian = shim_gaussian(env, engine);
  const int32_t n = gaussian ? gaussian->network.n_weights : FG_DETOUR_WEIGHTS;
  double *gradient = FG_NEW(env, n, double), score = 0;
  if (gaussian) {
    const int32_t *action =
        shim_ints(engine, "action", gaussian->basis.n_columns, gaussian->low, gaussian->high);
    score = fg_gaussian_score(gradient, env, gaussian, fiber->counts, action);
  } else {
    fg_detourer detourer = fg_detourer_new(env, &detours);
    fg_rng rng = shim_rng(engine);
    int32_t *x = FG_NEW(env, fiber->n_cells, int32_t);
    memcpy(x, fiber->counts, (size_t)fiber->n_cells * sizeof(int32_t));
    detourer.gradient = gradient;
    fg_detour_step(x, &rng, &detours, &detourer);
    score = detourer.log_chance;
  }
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"score", "gradient", ""}));
  set_reals_from(out, 0, &score, 1);
  set_reals_from(out, 1, gradient, n);
  UNPROTECT(1);
  return out;
}
