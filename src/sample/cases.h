/* Moves built from the cells that are occupied now, for tables with far more cells than cases,
 * where hardly any fixed move applies. */
#ifndef FG_CASES_H
#define FG_CASES_H

#include "fiber/grid.h"
#include "sample/chain.h"

/* A step makes a fixed number of proposals, enough to pay for listing the cases. */
fg_markov_kernel fg_case_kernel(fg_env *env, const fg_target *target, const fg_grid *grid);

#endif
