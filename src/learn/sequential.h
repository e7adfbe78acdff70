/* The policy that builds detours. An action is a whole detour, and the weights are those that
 * choose its cap and its moves. */
#ifndef FG_SEQUENTIAL_H
#define FG_SEQUENTIAL_H

#include "learn/openings.h"
#include "learn/trainer.h"
#include "sample/detour.h"

fg_actor fg_sequential_actor(fg_tally tally, fg_env *env, fg_detours *detours, fg_regime regime);
/* The detours' weights under a policy's: no cap is starved of work, and `shifts` turn the caps'
 * shares of the work into chances. */
void fg_sequential_weights(double *weights, const double *learned, const double *shifts);

#endif
