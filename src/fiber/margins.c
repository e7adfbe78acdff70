#include "fiber/margins.h"

/* Moves `at` on to the indices of the next cell. */
static void next_cell(int32_t *at, const fg_margins *margins) {
  for (int32_t k = 0; k < margins->n_axes && ++at[k] == margins->extent[k]; k++) at[k] = 0;
}

int32_t fg_margin_rows(int32_t *rows, fg_env *env, const fg_margins *margins) {
  int32_t *at = FG_NEW(env, margins->n_axes, int32_t), n_rows = 0;
  for (int32_t cell = 0; cell < margins->n_cells; cell++) {
    const int32_t *axis = margins->axes;
    n_rows = 0;
    for (int32_t m = 0; m < margins->n_margins; m++) {
      int32_t level = 0, n_levels = 1;
      for (int32_t k = 0; k < margins->sizes[m]; k++, axis++) {
        level += n_levels * at[*axis];
        n_levels *= margins->extent[*axis];
      }
      *rows++ = n_rows + level;
      n_rows += n_levels;
    }
    next_cell(at, margins);
    fg_spend(env, margins->n_margins + (axis - margins->axes));
  }
  return n_rows;
}
