/* Starting points for a very sparse table, from its totals alone. */
#ifndef FG_ANNEAL_H
#define FG_ANNEAL_H

#include "fiber/fiber.h"
#include "fiber/grid.h"

/* Writes up to `wanted` points, and gives how many. The totals must fix the number of cases. */
int32_t fg_anneal_starts(int32_t *starts, fg_env *env, const fg_fiber *fiber, const fg_grid *grid,
                         int32_t wanted);

#endif
