/* Tunes a climb (sample/climb.h): its turns, its levels, and their weights. Unlike other tuning, it
 * looks at the data. It serves an estimate, on which the level of the test does not rest. */
#ifndef FG_LADDER_H
#define FG_LADDER_H

#include "sample/climb.h"
#include "sample/p_value.h"
#include "sample/tail.h"

typedef struct {
  fg_test test;
  const int32_t *data, *const *starts; /* the starts are in the bulk, or will soon be */
  int32_t n_starts, dimension;
  double engine_share; /* of the work, if there are quick steps */
  double splitting_work, learning_work;
} fg_ladder_request;

typedef struct {
  fg_tail_doubt doubt; /* if there is one, the rest means nothing */
  fg_levels levels;
  double step_work;
  int32_t *bulk; /* FG_PARTICLES states, end to end */
} fg_ladder;

/* Sets the turns, stride and stretch of `climb`. */
fg_ladder fg_tune_ladder(fg_climb *climb, fg_env *env, fg_rng *rng,
                         const fg_ladder_request *request, fg_watch *watch);

/* Its first stage, multilevel splitting (Cerou and Guyader 2007), gives levels with rough weights.
 * `step_work` must be set. */
void fg_split_levels(fg_ladder *ladder, fg_climber *climber, fg_env *env, fg_rng *rng,
                     const fg_ladder_request *request, fg_watch *watch);

#endif
