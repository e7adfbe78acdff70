/* Quick steps for a statistic that sums over cells: a random multiple of a random move. */
#ifndef FG_CLIMB_CELLS_H
#define FG_CLIMB_CELLS_H

#include "fiber/terms.h"
#include "sample/climb.h"
#include "sample/target.h"

/* There must be a move. */
fg_quick_steps fg_quick_cell_steps(fg_env *env, const fg_target *target, const fg_sparse *moves,
                                   fg_term *term);

#endif
