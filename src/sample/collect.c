#include "sample/collect.h"

void fg_keep_rows(double *kept, int32_t n_kept, int32_t stride, const fg_run_column *column) {
  for (int32_t t = 0; t < column->n; t++) {
    const int32_t row = column->rows[t], place = stride == 1 ? row : row / stride;
    if (place * stride == row && place <= n_kept) kept[place - 1] = column->values[t];
  }
}

/* A binary search with no branch on the value, which could not be predicted. */
static inline int32_t n_reached(double value, const double *bounds, int32_t n) {
  if (n == 0) return 0;
  int32_t first = 0;
  for (; n > 1; n -= n / 2) first += (n / 2) & -(int32_t)(bounds[first + n / 2] <= value);
  return first + (bounds[first] <= value);
}

void fg_add_to_bins(double *bins, const double *bounds, int32_t n_bounds,
                    const fg_run_column *column, const double *weights, int32_t last_row) {
  for (int32_t t = 0; t < column->n; t++)
    if (!column->rows || column->rows[t] <= last_row)
      bins[n_reached(column->values[t], bounds, n_bounds)] += weights ? weights[t] : 1;
}
