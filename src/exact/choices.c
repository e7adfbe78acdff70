/* The choices that a state leaves to a step. */
#include "exact/steps.h"

#include <stdlib.h>

static inline int64_t floor_divide(int64_t a, int64_t b) { return a / b - (a % b < 0); }

/* Narrows the `range` of choices to those with least <= base + slope * choice <= most. */
static inline void narrow(int64_t range[2], int64_t base, int64_t slope, int64_t least,
                          int64_t most) {
  int64_t low = slope > 0 ? least - base : base - most,
          high = slope > 0 ? most - base : base - least;
  if (slope == 0) {
    if (base < least || base > most) range[1] = -1;
    return;
  }
  if (llabs(slope) > 1) {
    low = -floor_divide(-low, llabs(slope));
    high = floor_divide(high, llabs(slope));
  }
  range[0] = fg_max(range[0], low);
  range[1] = fg_min(range[1], high);
}

int32_t fg_step_choices(int32_t *restrict counts, int32_t *restrict next, int64_t *restrict left,
                        const fg_steps *steps, int32_t k, const int32_t *state) {
  const fg_step *step = &steps->each[k];
  const fg_sparse *a = steps->design;
  for (int32_t s = 0; k > 0 && s < step[-1].width; s++) left[step[-1].open[s]] = state[s];
  for (const fg_touched *t = step->touched; t < step->touched + step->n_touched; t++)
    if (t->is_new) left[t->row] = steps->totals[t->row];
  /* Each count is linear in the choice, so it is enough to follow a choice of zero. */
  int64_t range[2] = {0, steps->caps[step->cells[0]]}, *bases = left + a->n_rows;
  bases[0] = 0;
  for (int32_t c = 1; c < step->n_cells; c++) {
    const int32_t j = step->cells[c];
    bases[c] = left[a->index[step->fixing[c]]] * a->value[step->fixing[c]];
    narrow(range, bases[c], step->slopes[c], 0, steps->caps[j]);
    if (range[0] > range[1]) return 0;
    for (int32_t e = a->start[j]; e < a->start[j + 1]; e++)
      left[a->index[e]] -= bases[c] * a->value[e];
  }
  for (const fg_touched *t = step->touched; t < step->touched + step->n_touched; t++)
    narrow(range, left[t->row], -t->shift, t->least, t->most);
  if (range[0] > range[1]) return 0;
  for (int32_t c = 0; c < step->n_cells; c++)
    counts[c] = (int32_t)(bases[c] + range[0] * step->slopes[c]);
  for (int32_t s = 0; s < step->width; s++)
    next[s] = (int32_t)(left[step->open[s]] - range[0] * step->shifts[s]);
  return (int32_t)(range[1] - range[0] + 1);
}
