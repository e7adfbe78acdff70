/* The policy that builds detours. An action is a whole detour, and the weights are those that
 * choose its cap and its moves. */
#ifndef FG_SEQUENTIAL_H
#define FG_SEQUENTIAL_H

#include "learn/trainer.h"
#include "sample/detour.h"

/* What the detours that each move opened or closed have earned and cost. */
typedef struct {
  double *gain, *work;
} fg_tally;

fg_actor fg_sequential_actor(fg_tally tally, fg_env *env, fg_detours *detours, fg_regime regime);

#endif
