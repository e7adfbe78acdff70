/* The exact p-value of the likelihood ratio against a model with one more total. */
#ifndef FG_RATIO_H
#define FG_RATIO_H

#include "fiber/fiber.h"

/* The larger model also fixes the sum of the counts times their `scores`. Ratios within
 * `tolerance` of the data's count as ties. NaN if the `work` does not suffice. */
double fg_exact_ratio_tail(fg_env *env, double *work, const fg_fiber *fiber, bool uniform,
                           const int32_t *scores, double tolerance);

#endif
