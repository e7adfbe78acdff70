#include "sample/binomial_rows.h"

#include "sample/hypergeometric.h"

static inline bool is_within(int32_t value, fg_span span) {
  return (uint32_t)(value - span.low) <= (uint32_t)(span.high - span.low);
}

/* False if a law is missing. That depends on `left` alone, so another way may then draw the row. */
FG_ALWAYS_INLINE bool look_up_row(int32_t *cells, fg_rng *rng, const fg_binomial_row *row,
                                  const int32_t *left, int32_t last, int32_t shift) {
  const fg_last_cell *end = &row->last;
  const int32_t n = left[last];
  if (!is_within(n, end->n)) return false;
  const double peak = end->peak[n - end->n.low];
  for (;;) {
    int32_t x = row->wanted;
    for (int32_t j = 0; j < last; j++) {
      const fg_alias *law = &row->laws[left[j] >> shift];
      if (!law->slots) return false;
      int32_t count = fg_alias_draw(law, fg_rng_next(rng));
      if (shift > 0)
        count += fg_alias_draw(&row->remainders[left[j] & ((1 << shift) - 1)], fg_rng_next(rng));
      x -= cells[j] = count;
    }
    const double level = fg_rng_unit(rng) * peak;
    if (!is_within(x, end->x)) continue;
    cells[last] = x;
    if (level < end->taken[x - end->x.low] * end->passed[(n - end->n.low) + (end->x.high - x)])
      return true;
  }
}

FG_ALWAYS_INLINE void draw_rows(int32_t *table, int32_t *space, fg_rng *shared,
                                const fg_binomial_rows *plan, int32_t n_columns, int32_t shift) {
  fg_rng rng = *shared;
  const int32_t n_drawn = plan->n_rows - 1, *places = plan->column_places, *left = plan->totals;
  int32_t *cells = space + n_columns;
  for (int32_t i = 0; i < n_drawn; i++, left = space) {
    const fg_binomial_row *row = &plan->rows[i];
    if (!look_up_row(cells, &rng, row, left, n_columns - 1, shift)) {
      *shared = rng;
      fg_hypergeometric_row(cells, shared, left, n_columns, row->wanted, row->among);
      rng = *shared;
    }
    int32_t *out = table + plan->row_places[i];
    for (int32_t j = 0; j < n_columns; j++) {
      const int32_t count = cells[j];
      space[j] = left[j] - count;
      out[places[j]] = count;
    }
  }
  int32_t *out = table + plan->row_places[n_drawn];
  for (int32_t j = 0; j < n_columns; j++) out[places[j]] = left[j];
  *shared = rng;
}

void fg_draw_binomial_rows(int32_t *table, int32_t *space, fg_rng *rng,
                           const fg_binomial_rows *plan) {
  if (plan->shift > 0)
    draw_rows(table, space, rng, plan, plan->n_columns, plan->shift);
  else
    draw_rows(table, space, rng, plan, plan->n_columns, 0);
}
