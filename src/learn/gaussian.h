/* The paper's policy. A network maps the state to a mean, a spread and a mask for each coefficient
 * of the basis; a normal draw that the mask lets through is rounded into a range. */
#ifndef FG_GAUSSIAN_H
#define FG_GAUSSIAN_H

#include "learn/network.h"
#include "learn/trainer.h"
#include "sample/chain.h"

typedef struct {
  fg_target target;
  fg_sparse basis;
  fg_network network; /* two inputs a cell; outputs are all means, all spreads, all masks */
  int32_t low, high;
  double least_spread;
} fg_gaussian;

fg_actor fg_gaussian_actor(fg_env *env, const fg_gaussian *policy, fg_regime regime);
/* The frozen policy under Metropolis-Hastings. */
fg_markov_kernel fg_gaussian_kernel(const fg_gaussian *policy);

/* The log chance of an action in a state, and its gradient. */
double fg_gaussian_score(double *gradient, fg_env *env, const fg_gaussian *policy, const int32_t *x,
                         const int32_t *action);

#endif
