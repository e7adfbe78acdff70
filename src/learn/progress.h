/* The reward for mixing. A chain is as slow as its slowest directions, so the aim is to shorten the
 * mean time in which a cell turns over: its variance, over the squares of its changes for a unit
 * of work. A change of a cell earns what it adds to the inverse of that mean, which is much if the
 * cell is slow, and next to nothing if it is fast. */
#ifndef FG_PROGRESS_H
#define FG_PROGRESS_H

#include "fiber/fiber.h"

typedef struct {
  int32_t n_cells;
  const double *variance;
  const uint8_t *class_of;
  double *flow;  /* recent squared changes of each cell */
  double *worth; /* of a squared change */
} fg_progress;

fg_progress fg_progress_new(fg_env *env, const fg_fiber *fiber);

/* Notes a squared change, or its expectation, and gives its reward. */
static inline double fg_earn(fg_progress *progress, int32_t cell, double square) {
  progress->flow[cell] += square;
  return progress->worth[cell] * square;
}

/* Sets the worths from the flows, and lets those fade. */
void fg_reprice(fg_progress *progress);

#endif
