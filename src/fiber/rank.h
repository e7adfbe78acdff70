#ifndef FG_RANK_H
#define FG_RANK_H

#include "fiber/env.h"

/* Ranks from 1 to `n`, where equal values share their average. `ranks` may be `values`. */
void fg_ranks(double *ranks, fg_env *env, const double *values, int32_t n);

#endif
