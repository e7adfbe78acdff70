/* How much a series of draws is worth. */
#ifndef FG_MIXING_H
#define FG_MIXING_H

#include "fiber/env.h"

/* The integrated autocorrelation time of chains laid end to end, about their common mean, by
 * Geyer's (1992) initial monotone sequence. NaN for constant draws. Uses up `x`. */
double fg_autocorrelation_time(fg_env *env, double *x, const int32_t *lengths, int32_t n_chains);

#endif
