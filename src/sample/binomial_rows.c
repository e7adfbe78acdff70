#include "sample/binomial_rows.h"

#include "constants/binomial_rows.h"
#include "fiber/vector.h"
#include "sample/hypergeometric.h"

typedef enum { ACCEPTED, REJECTED, UNTABULATED } verdict;

/* Whether a law is missing depends on `left` alone, so another way may then draw the row. */
FG_ALWAYS_INLINE verdict try_row(int32_t *cells, fg_rng *rng, const fg_binomial_row *row,
                                 const int32_t *left, int32_t last, int32_t shift) {
  const fg_last_cell *end = &row->last;
  const uint32_t n = (uint32_t)(left[last] - end->least_n);
  if (n >= end->n_peaks) return UNTABULATED;
  int32_t rest = row->wanted;
  FG_UNROLL for (int32_t j = 0; j < last; j++) {
    const fg_alias *law = &row->laws[left[j] >> shift];
    if (!law->slots) return UNTABULATED;
    int32_t count = fg_alias_draw(law, fg_rng_next(rng));
    if (shift > 0)
      count += fg_alias_draw(&row->remainders[left[j] & ((1 << shift) - 1)], fg_rng_next(rng));
    rest -= cells[j] = count;
  }
  cells[last] = rest;
  const uint32_t given = (uint32_t)(rest - end->least_x), x = given < end->n_x ? given : end->n_x;
  const double mass = end->taken[x] * end->passed[n + end->n_x - x];
  return fg_rng_unit(rng) * end->peak[n] < mass ? ACCEPTED : REJECTED;
}

/* Each table keeps what is left of its columns in its last row. The tables take their trials in
 * turn, so that no branch waits on a verdict. */
FG_ALWAYS_INLINE void draw_rows(int32_t *tables, int32_t n_tables, int64_t stride, fg_rng *shared,
                                const fg_binomial_rows *plan, int32_t n_columns, int32_t shift) {
  fg_rng rng = *shared;
  const int64_t last_row = (int64_t)(plan->n_rows - 1) * n_columns;
  for (int32_t t = 0; t < n_tables; t++)
    memcpy(tables + t * stride + last_row, plan->totals, (size_t)n_columns * sizeof(int32_t));
  for (int32_t i = 0; i < plan->n_rows - 1; i++) {
    const fg_binomial_row row = plan->rows[i];
    const int64_t place = (int64_t)i * n_columns, to_left = last_row - place;
    for (uint64_t pending = UINT64_MAX >> (64 - n_tables); pending;) {
      uint64_t turns = pending;
      for (pending = 0; turns; turns &= turns - 1) {
        const int32_t t = __builtin_ctzll(turns);
        int32_t *cells = tables + t * stride + place;
        const verdict found = try_row(cells, &rng, &row, cells + to_left, n_columns - 1, shift);
        pending |= (uint64_t)(found == REJECTED) << t;
        if (found != UNTABULATED) continue;
        *shared = rng;
        fg_hypergeometric_row(cells, shared, cells + to_left, n_columns, row.wanted, row.among);
        rng = *shared;
      }
    }
    for (int32_t t = 0; t < n_tables; t++) {
      int32_t *cells = tables + t * stride + place;
      FG_SIMD for (int32_t j = 0; j < n_columns; j++) cells[to_left + j] -= cells[j];
    }
  }
  *shared = rng;
}

/* The usual narrow tables get loops of a fixed length. */
void fg_draw_binomial_rows(int32_t *tables, int32_t n_tables, int64_t stride, fg_rng *rng,
                           const fg_binomial_rows *plan) {
#define DRAW(n_columns, shift) draw_rows(tables, n_tables, stride, rng, plan, n_columns, shift)
  switch (plan->shift > 0 ? 0 : plan->n_columns) {
  case 0:
    DRAW(plan->n_columns, plan->shift);
    break;
  case 2:
    DRAW(2, 0);
    break;
  case 3:
    DRAW(3, 0);
    break;
  case 4:
    DRAW(4, 0);
    break;
  case 5:
    DRAW(5, 0);
    break;
  default:
    DRAW(plan->n_columns, 0);
  }
#undef DRAW
}
