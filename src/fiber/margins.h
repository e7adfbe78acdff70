/* The design of a model that keeps some margins of a table. */
#ifndef FG_MARGINS_H
#define FG_MARGINS_H

#include "fiber/env.h"

/* Margin m spans the next `sizes[m]` of `axes`, which count from 0. */
typedef struct {
  int32_t n_axes, n_cells, n_margins;
  const int32_t *extent, *sizes, *axes;
} fg_margins;

/* Sets `rows[cell * n_margins + m]` to the total of margin m that counts the cell, and gives the
 * number of totals. Among cells, and among the totals of a margin, the first axis runs fastest. */
int32_t fg_margin_rows(int32_t *rows, fg_env *env, const fg_margins *margins);

#endif
