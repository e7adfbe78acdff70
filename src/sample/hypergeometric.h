#ifndef FG_HYPERGEOMETRIC_H
#define FG_HYPERGEOMETRIC_H

#include "fiber/rng.h"

/* The marked items among `drawn` taken from `total` without replacement. */
int32_t fg_hypergeometric(fg_rng *rng, int32_t marked, int32_t drawn, int32_t total);
/* The items that fall in the first of `n_boxes` equally likely boxes. */
int32_t fg_binomial(fg_rng *rng, int32_t items, int32_t n_boxes);
/* The successes among `items`. The `odds` of one may be 0 or infinite. */
int32_t fg_binomial_by_odds(fg_rng *rng, int32_t items, double odds);

#endif
