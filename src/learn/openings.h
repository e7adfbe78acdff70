/* Which moves should open a detour. A move's class is minus the log chance that the cells which it
 * lowers are occupied, in its easier direction and rounded down. Classes mean the same on any
 * fiber, so what is learned about them carries over. */
#ifndef FG_OPENINGS_H
#define FG_OPENINGS_H

#include "fiber/fiber.h"

/* What the detours that each move opened or closed have earned and cost. */
typedef struct {
  double *gain, *work;
} fg_tally;

/* The same for each class. The last takes all rarer moves. */
typedef struct {
  int32_t n_classes;
  fg_tally tally;
} fg_openings;

void fg_openings_add(fg_openings *openings, fg_env *env, const fg_fiber *fiber,
                     const fg_sparse *moves, fg_tally of_moves);
/* A class of moves opens detours more often the more they have gained for their work. */
void fg_opening_proposal_weights(int32_t *weights, fg_env *env, const fg_openings *openings,
                                 const fg_fiber *fiber, const fg_sparse *moves);
/* A discovered move is worth its place only if it applies more often than most known ones: these
 * are the moves of `found` whose class is below the median of `known`, which must have a move. */
fg_sparse fg_useful_moves(fg_env *env, const fg_openings *openings, const fg_fiber *fiber,
                          const fg_sparse *found, const fg_sparse *known);

#endif
