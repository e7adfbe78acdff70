#include "sample/climb.h"

#include "fiber/tuning.h"
#include "sample/target.h"

fg_climber fg_climber_new(fg_env *env, const fg_climb *climb) {
  const fg_quick_steps *quick = &climb->quick;
  return (fg_climber){.climb = climb,
                      .engine = climb->engine.new_worker(env, climb->engine.plan),
                      .quick = quick->plan ? quick->new_worker(env, quick->plan) : NULL,
                      .state = FG_NEW(env, climb->engine.state_size, int32_t),
                      .proposed = FG_NEW(env, climb->engine.state_size, int32_t),
                      .visits = FG_NEW(env, FG_MOST_LEVELS, int64_t),
                      .last_end = -1};
}

static size_t state_bytes(const fg_climber *c) {
  return (size_t)c->climb->engine.state_size * sizeof(int32_t);
}

static int64_t copy_work(const fg_climber *c) {
  return FG_CLIMB_COPY_WORK * (int64_t)c->climb->engine.state_size;
}

void fg_climber_load(fg_climber *climber, const int32_t *state, double value) {
  memcpy(climber->state, state, state_bytes(climber));
  climber->value = value;
  climber->holder = FG_HELD_BY_NEITHER;
}

void fg_climber_save(int32_t *state, const fg_climber *climber) {
  if (climber->holder == FG_HELD_BY_QUICK)
    climber->climb->quick.save(state, climber->quick);
  else
    memcpy(state, climber->state, state_bytes(climber));
}

/* The value of `state`, which the engine holds. It means nothing if the watch stops the work. */
static double measure(const fg_climber *c, const int32_t *state, fg_watch *watch) {
  double statistic = 0;
  if (c->climb->engine.n_statistics > 0) {
    c->climb->engine.measure(&statistic, c->engine, watch);
  } else {
    watch->work += c->climb->host_work;
    watch->ask_host(&statistic, watch, state);
  }
  return isfinite(statistic) ? c->climb->sign * statistic : 0;
}

/* A value that quick steps have updated is measured afresh, so that it cannot drift. */
static void hand_to_engine(fg_climber *c, fg_watch *watch) {
  if (c->holder == FG_HELD_BY_ENGINE) return;
  if (c->holder == FG_HELD_BY_QUICK) c->climb->quick.save(c->state, c->quick);
  c->climb->engine.load(c->engine, c->state);
  c->holder = FG_HELD_BY_ENGINE;
  watch->work += copy_work(c);
  if (c->quick || isnan(c->value)) c->value = measure(c, c->state, watch);
}

static void hand_to_quick(fg_climber *c, fg_watch *watch) {
  if (c->holder == FG_HELD_BY_QUICK) return;
  c->climb->quick.load(c->quick, c->state);
  c->holder = FG_HELD_BY_QUICK;
  watch->work += copy_work(c);
}

static inline void visit(fg_climber *c, const fg_levels *levels, int32_t level) {
  c->visits[level]++;
  if (c->gain > 0) levels->log_weights[level] -= c->gain;
  if ((level == 0 || level == levels->count - 1) && level != c->last_end) {
    c->passages += c->last_end >= 0;
    c->last_end = level;
  }
}

static void quick_steps(fg_climber *c, fg_rng *rng, const fg_levels *levels, int64_t steps) {
  const fg_climb *climb = c->climb;
  const double *log_weights = levels->log_weights;
  int32_t level = fg_level_of(levels, c->value);
  for (int64_t k = 0; k < steps; k++) {
    fg_offer offer;
    if (climb->quick.propose(&offer, c->quick, rng, climb->stretch)) {
      const double value = c->value + climb->sign * offer.change;
      const int32_t next = fg_level_of(levels, value);
      const bool accepted =
          fg_accept(rng, offer.log_ratio + (log_weights[next] - log_weights[level]));
      climb->quick.settle(c->quick, accepted);
      if (accepted) {
        c->value = value;
        level = next;
      }
    }
    visit(c, levels, level);
  }
}

/* The engine is reversible for the target, so only the weights are left to decide. */
static void engine_step(fg_climber *c, fg_rng *rng, const fg_levels *levels, fg_watch *watch) {
  const fg_sampler *engine = &c->climb->engine;
  int32_t level = fg_level_of(levels, c->value);
  const double u = fg_rng_unit(rng);
  engine->advance(c->engine, rng, 1 + (int64_t)(u * u * c->climb->stride), watch);
  engine->save(c->proposed, c->engine);
  watch->work += FG_CLIMB_STEP_WORK + engine->state_size;
  if (fg_watch_spend(watch, 0) && memcmp(c->proposed, c->state, state_bytes(c)) != 0) {
    const double value = measure(c, c->proposed, watch);
    const int32_t next = fg_level_of(levels, value);
    if (fg_accept(rng, levels->log_weights[next] - levels->log_weights[level])) {
      memcpy(c->state, c->proposed, state_bytes(c));
      c->value = value;
      level = next;
    } else {
      engine->load(c->engine, c->state);
      watch->work += copy_work(c);
    }
  }
  visit(c, levels, level);
}

void fg_climber_advance(fg_climber *climber, fg_rng *rng, const fg_levels *levels, int64_t steps,
                        fg_watch *watch) {
  const fg_climb *climb = climber->climb;
  if (isnan(climber->value)) hand_to_engine(climber, watch);
  while (steps > 0 && fg_watch_spend(watch, 0)) {
    int64_t n = 1;
    if (climber->turn < climb->quick_turns) {
      n = fg_min(fg_min(steps, FG_LEAST_QUICK_TURNS), climb->quick_turns - climber->turn);
      hand_to_quick(climber, watch);
      quick_steps(climber, rng, levels, n);
      watch->work += n * climb->quick.work;
    } else {
      hand_to_engine(climber, watch);
      engine_step(climber, rng, levels, watch);
    }
    steps -= n;
    climber->turn += n;
    if (climber->turn >= climb->quick_turns + climb->engine_turns) climber->turn = 0;
  }
}
