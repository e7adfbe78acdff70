/* A climb as an engine, so that its runs go to threads and workers like any other arms. */
#include "sample/climb.h"

#include <math.h>

typedef struct {
  fg_climb climb;
  fg_levels levels;
} frozen_climb;

typedef struct {
  fg_climber climber;
  const fg_levels *levels;
} runner;

static void *new_runner(fg_env *env, const void *plan) {
  const frozen_climb *frozen = plan;
  runner *r = FG_NEW(env, 1, runner);
  *r = (runner){fg_climber_new(env, &frozen->climb), &frozen->levels};
  return r;
}

static bool accepts(const void *plan, const int32_t *state) {
  const fg_sampler *engine = &((const frozen_climb *)plan)->climb.engine;
  return engine->accepts(engine->plan, state);
}

static void load(void *worker, const int32_t *state) {
  runner *r = worker;
  fg_climber_load(&r->climber, state, NAN);
  memset(r->climber.visits, 0, (size_t)r->levels->count * sizeof(int64_t));
  r->climber.turn = r->climber.passages = 0;
  r->climber.last_end = -1;
}

static void advance(void *worker, fg_rng *rng, int64_t steps, fg_watch *watch) {
  runner *r = worker;
  fg_climber_advance(&r->climber, rng, r->levels, steps, watch);
}

static void measure(double *statistics, void *worker, fg_watch *watch) {
  const runner *r = worker;
  for (int32_t k = 0; k < r->levels->count; k++) statistics[k] = (double)r->climber.visits[k];
  statistics[r->levels->count] = (double)r->climber.passages;
  watch->work += r->levels->count;
}

static void save(int32_t *state, const void *worker) {
  fg_climber_save(state, &((const runner *)worker)->climber);
}

fg_sampler fg_climb_sampler(fg_env *env, const fg_climb *climb, const fg_levels *levels) {
  frozen_climb *frozen = FG_NEW(env, 1, frozen_climb);
  *frozen = (frozen_climb){*climb, *levels};
  return (fg_sampler){.plan = frozen,
                      .state_size = climb->engine.state_size,
                      .n_statistics = levels->count + 1,
                      .new_worker = new_runner,
                      .accepts = accepts,
                      .load = load,
                      .advance = advance,
                      .measure = measure,
                      .save = save};
}
