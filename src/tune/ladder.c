#include "tune/ladder.h"

#include "fiber/tuning.h"

#include <math.h>

static double engine_step_work(fg_climber *climber, fg_env *env, fg_rng *rng, const int32_t *start,
                               fg_watch *watch) {
  const fg_levels even = fg_levels_new(env, (double[]){0}, (double[]){0, 0}, 2);
  fg_climber_load(climber, start, NAN);
  fg_climber_advance(climber, rng, &even, 0, watch);
  const double value = climber->value;
  const int64_t before = watch->work;
  int32_t steps = 0;
  while (steps < FG_TIMED_CLIMB_STEPS && (double)(watch->work - before) < FG_TIMED_CLIMB_WORK) {
    if (steps++ % FG_TIMED_STEPS_FROM_A_START == 0) fg_climber_load(climber, start, value);
    fg_climber_advance(climber, rng, &even, 1, watch);
  }
  return (double)(watch->work - before) / steps;
}

/* Gives the work of a step, on average. */
static double share_turns(fg_climb *climb, double engine_work, double engine_share) {
  if (!climb->quick.plan) return engine_work;
  const double quick_work = (double)climb->quick.work;
  const double quick_for_each = engine_work / quick_work * (1 - engine_share) / engine_share;
  const double least =
      FG_LEAST_QUICK_TURNS + FG_QUICK_TURNS_FOR_A_NUMBER * (double)climb->engine.state_size;
  const double engine_turns = ceil(least / quick_for_each);
  const double quick_turns = ceil(engine_turns * quick_for_each);
  climb->engine_turns = (int64_t)engine_turns;
  climb->quick_turns = (int64_t)quick_turns;
  return (engine_turns * engine_work + quick_turns * quick_work) / (engine_turns + quick_turns);
}

typedef struct {
  int32_t *state, last_end;
  double value;
} learner;

static void take_turn(learner *l, fg_climber *climber, fg_rng *rng, const fg_levels *levels,
                      int64_t steps, fg_watch *watch) {
  fg_climber_load(climber, l->state, l->value);
  climber->last_end = l->last_end;
  fg_climber_advance(climber, rng, levels, steps, watch);
  fg_climber_save(l->state, climber);
  l->value = climber->value;
  l->last_end = climber->last_end;
}

/* Each visit makes a level lighter (Wang and Landau 2001). The gain falls as one over the time
 * (Belardinelli and Pereyra 2007), but only while the chains get from end to end. */
static void learn_weights(fg_ladder *ladder, fg_climber *climber, fg_env *env, fg_rng *rng,
                          const fg_ladder_request *request, fg_watch *watch) {
  const int64_t size = climber->climb->engine.state_size, first_work = watch->work;
  learner learners[FG_LEARNING_CHAINS];
  for (int32_t k = 0; k < FG_LEARNING_CHAINS; k++) {
    learners[k] = (learner){FG_NEW(env, size, int32_t), -1, NAN};
    memcpy(learners[k].state, k % 2 ? request->data : ladder->bulk + k * size,
           (size_t)size * sizeof(int32_t));
  }
  const double n_levels = ladder->levels.count;
  const double most_steps = request->learning_work / ladder->step_work;
  const int64_t length = (int64_t)ceil(most_steps / FG_LEARNING_TURNS);
  double steps = 0;
  climber->gain = FG_FIRST_GAIN_REACH * n_levels / most_steps;
  climber->passages = 0;
  for (int64_t turn = 0; climber->passages < FG_LEARNING_PASSAGES &&
                         (double)(watch->work - first_work) < request->learning_work;
       turn++) {
    const int64_t before = climber->passages;
    take_turn(&learners[turn % FG_LEARNING_CHAINS], climber, rng, &ladder->levels, length, watch);
    steps += (double)length;
    if (climber->passages == before) continue;
    const double haste = 1 + FG_HASTY_PASSAGES / (double)climber->passages;
    climber->gain = fmin(climber->gain, haste * n_levels / steps);
  }
  ladder->step_work = (double)(watch->work - first_work) / steps;
  if (climber->passages < FG_LEAST_LEARNING_PASSAGES) ladder->doubt = FG_TAIL_FEW_TRIPS;
}

fg_ladder fg_tune_ladder(fg_climb *climb, fg_env *env, fg_rng *rng,
                         const fg_ladder_request *request, fg_watch *watch) {
  climb->stride = climb->quick.plan ? 1 : 1 + (int32_t)(FG_CLIMB_STRIDE_SHARE * request->dimension);
  climb->stretch = FG_CLIMB_STRETCH;
  climb->quick_turns = 0;
  climb->engine_turns = 1;
  fg_climber climber = fg_climber_new(env, climb);
  /* Detours cost far more near the bounds, where the data are likely to be. */
  const double bulk_work = engine_step_work(&climber, env, rng, request->starts[0], watch);
  const double tail_work = engine_step_work(&climber, env, rng, request->data, watch);
  const double engine_work = (bulk_work + tail_work) / 2;
  fg_ladder ladder = {.step_work = share_turns(climb, engine_work, request->engine_share)};
  fg_split_levels(&ladder, &climber, env, rng, request, watch);
  if (ladder.doubt != FG_TAIL_SOUND) return ladder;
  /* A normal law that is widened to reach a tail of exp(-depth) has this much more spread. */
  const double depth = fmax(0, ladder.levels.log_weights[ladder.levels.count - 1]);
  climb->stretch *= sqrt(1 + 2 * depth / request->dimension);
  learn_weights(&ladder, &climber, env, rng, request, watch);
  return ladder;
}
