/* The paper's decision process: an action adds a combination of the basis to the state. */
#ifndef FG_PROCESS_H
#define FG_PROCESS_H

#include "fiber/accumulator.h"
#include "fiber/fiber.h"

static inline fg_vector fg_combine(fg_accumulator *sum, const fg_sparse *basis,
                                   const int32_t *coefficients) {
  for (int32_t k = 0; k < basis->n_columns; k++)
    if (coefficients[k] != 0) fg_accumulate(sum, fg_column(basis, k), coefficients[k]);
  return fg_accumulator_take(sum);
}

/* Minus the amount by which x + move breaks the bounds, or minus `n_cells` for no move. */
static inline double fg_paper_reward(const fg_fiber *fiber, const int32_t *x, fg_vector move,
                                     int32_t n_cells) {
  int64_t reward = move.size > 0 ? 0 : -n_cells;
  for (int32_t e = 0; e < move.size; e++) {
    const int32_t i = move.index[e];
    const int64_t next = (int64_t)x[i] + move.value[e];
    reward += fg_min(next, 0) + (fiber->bounded[i] ? fg_min(fiber->upper[i] - next, 0) : 0);
  }
  return (double)reward;
}

#endif
