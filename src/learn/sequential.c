#include "learn/sequential.h"

#include "fiber/tuning.h"

#include <string.h>

typedef struct {
  fg_detours *detours;
  fg_detourer detourer;
  fg_regime regime;
  fg_tally tally;
  int32_t *x;
  double weights[FG_DETOUR_WEIGHTS], *gradients;
  double mean_gain, mean_work, n_steps;
} builder;

/* The squared length of a move, in units of its cells' spreads. */
static double jump_of(const fg_fiber *fiber, fg_vector move) {
  double jump = 0;
  for (int32_t e = 0; e < move.size; e++) {
    const double spread = fg_guide_spread(fiber, move.index[e]);
    jump += (double)move.value[e] * move.value[e] / (FG_LEAST_JUMP_VARIANCE + spread * spread);
  }
  return jump;
}

/* Most openings break too many cells and cost almost nothing, so they are not steps. */
static int64_t open_detour(builder *b, fg_rng *rng) {
  int64_t work = 0;
  for (int32_t tries = 0; tries == 0 || (tries < FG_MOST_OPENINGS && b->detourer.path_length == 0);
       tries++) {
    memset(b->detourer.gradient, 0, sizeof b->weights);
    const int64_t spent = fg_detour_step(b->x, rng, b->detours, &b->detourer);
    b->tally.work[b->detourer.path[0] >> 1] += (double)spent;
    work += spent;
  }
  return work;
}

/* The reward for mixing is the gradient of distance moved per unit of work. With Barker's chance a
 * of acceptance, a change in the path's own chance moves the flow by a^2, once for each direction.
 */
static fg_outcome act(void *data, int32_t slot, fg_rng *rng) {
  builder *b = data;
  fg_detourer *t = &b->detourer;
  t->gradient = b->gradients + (int64_t)slot * FG_DETOUR_WEIGHTS;
  t->raw = b->regime.raw;
  fg_outcome out = {.work = open_detour(b, rng)};
  out.move = fg_detour_move(b->detours, t);
  out.feasible = t->log_ratio > -INFINITY && out.move.size > 0;
  out.moved = out.feasible && t->accepted;
  const double chance = out.feasible ? 1 / (1 + exp(-t->log_ratio)) : 0;
  const double gain = out.feasible ? chance * jump_of(&b->detours->target.fiber, out.move) : 0;
  const double window = fmin(++b->n_steps, FG_BASELINE_STEPS);
  b->mean_gain += (gain - b->mean_gain) / window;
  b->mean_work += ((double)out.work - b->mean_work) / window;
  if (t->path_length > 1) {
    b->tally.gain[t->path[0] >> 1] += gain / 2;
    b->tally.gain[t->path[t->path_length - 1] >> 1] += gain / 2;
  }
  if (b->regime.paper_reward) /* as in process.h, from the violation at the detour's end */
    out.reward = out.move.size > 0 ? -t->violation : -b->regime.n_all_cells;
  else
    out.reward = 2 * chance * gain - b->mean_gain / b->mean_work * (double)out.work;
  out.work += 150;
  return out;
}

/* The weights see only the cells near a detour, so the critic is a constant. */
static const double *features(const void *data, int32_t slot) {
  (void)slot;
  return ((const builder *)data)->weights;
}

static void add_up_gradient(double *gradient, void *data, const double *advantages,
                            int32_t n_slots) {
  const double *each = ((const builder *)data)->gradients;
  memset(gradient, 0, FG_DETOUR_WEIGHTS * sizeof(double));
  for (int32_t slot = 0; slot < n_slots; slot++)
    for (int32_t k = 0; k < FG_DETOUR_WEIGHTS; k++) gradient[k] += advantages[slot] * *each++;
}

static void refresh(void *data) {
  builder *b = data;
  fg_detours_weigh(b->detours, b->weights);
}

fg_actor fg_sequential_actor(fg_tally tally, fg_env *env, fg_detours *detours, fg_regime regime) {
  builder *b = FG_NEW(env, 1, builder);
  *b = (builder){.detours = detours,
                 .detourer = fg_detourer_new(env, detours),
                 .regime = regime,
                 .tally = tally,
                 .x = FG_NEW(env, detours->moves.n_rows, int32_t),
                 .gradients = FG_NEW(env, (regime.rollout + 1) * FG_DETOUR_WEIGHTS, double)};
  memcpy(b->weights, detours->weights, sizeof b->weights);
  return (fg_actor){b,   b->x,     detours->moves.n_rows, b->weights, FG_DETOUR_WEIGHTS, 0,
                    act, features, add_up_gradient,       refresh};
}

void fg_sequential_weights(double *weights, const double *learned, const double *shifts) {
  double best_cap = -INFINITY;
  for (int32_t k = FG_FEATURES; k < FG_DETOUR_WEIGHTS; k++) best_cap = fmax(best_cap, learned[k]);
  for (int32_t k = 0; k < FG_DETOUR_WEIGHTS; k++) {
    const double least = k < FG_FEATURES ? -INFINITY : best_cap - FG_CAP_WEIGHT_RANGE;
    weights[k] = fmax(learned[k], least) + shifts[k];
  }
}
