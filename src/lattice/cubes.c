#include "lattice/cubes.h"

enum { MOST_SIDES = 4, TRIAL = 2000 };

typedef struct {
  const fg_grid *grid;
  int32_t *occupied, n_occupied;
  uint64_t *images; /* a linear hash of each cell's column of the design */
  fg_accumulator sum;
  fg_rng rng;
} generator;

/* Shares out among the sides the axes on which `from` and a random position differ. */
static bool draw_sides(int32_t *strides, generator *g, int32_t n_sides, int32_t from) {
  int32_t to = g->occupied[fg_rng_below(&g->rng, g->n_occupied)];
  int32_t steps[FG_MOST_AXES], n_steps = 0, stride = 1;
  for (int32_t axis = 0; axis < g->grid->n_axes; axis++) {
    const int32_t extent = g->grid->extent[axis];
    if (to % extent != from % extent) steps[n_steps++] = (to % extent - from % extent) * stride;
    from /= extent;
    to /= extent;
    stride *= extent;
  }
  if (n_steps < n_sides) return false;
  for (int32_t k = 0; n_steps > 0; k++) {
    const int32_t pick = fg_rng_below(&g->rng, n_steps);
    strides[k < n_sides ? k : fg_rng_below(&g->rng, n_sides)] += steps[pick];
    steps[pick] = steps[--n_steps];
  }
  return true;
}

static bool add_cube(fg_pool *pool, fg_env *env, generator *g, int32_t n_sides, int32_t from) {
  int32_t strides[MOST_SIDES] = {0}, corners[1 << MOST_SIDES] = {from};
  if (!draw_sides(strides, g, n_sides, from)) return false;
  for (int32_t side = 0; side < n_sides; side++)
    for (int32_t k = 0; k < 1 << side; k++) corners[k + (1 << side)] = corners[k] + strides[side];
  uint64_t image = 0;
  for (uint32_t k = 0; k < 1U << n_sides; k++) {
    corners[k] = g->grid->cell[corners[k]] - 1;
    if (corners[k] < 0) return false;
    image += __builtin_parity(k) ? 0 - g->images[corners[k]] : g->images[corners[k]];
  }
  if (image != 0) return false;
  for (uint32_t k = 0; k < 1U << n_sides; k++)
    fg_accumulate_entry(&g->sum, corners[k], __builtin_parity(k) ? -1 : 1);
  return fg_pool_add(pool, env, fg_accumulator_take(&g->sum));
}

void fg_add_cubes(fg_pool *pool, fg_env *env, const fg_sparse *design, const fg_grid *grid) {
  const int32_t d = design->n_columns;
  generator g = {.grid = grid,
                 .occupied = FG_NEW(env, grid->size, int32_t),
                 .images = FG_NEW(env, d, uint64_t),
                 .sum = fg_accumulator_new(env, d),
                 .rng = fg_rng_seed(2)};
  for (int32_t at = 0; at < grid->size; at++)
    if (grid->cell[at] > 0) g.occupied[g.n_occupied++] = at;
  for (int32_t j = 0; j < d; j++) g.images[j] = fg_hash(fg_column(design, j));
  const int64_t most = fg_max(6 * (int64_t)d, fg_min(150 * (int64_t)d, 120000));
  int32_t n_kinds = 0;
  for (int32_t n_sides = 1; g.n_occupied > 0 && n_sides <= fg_min(MOST_SIDES, grid->n_axes);
       n_sides++) {
    /* Larger cubes are mostly sums of smaller ones, so fewer are drawn. */
    const int64_t wanted = most >> (3 * n_kinds);
    int64_t found = 0, tries = 0;
    for (int64_t lately = TRIAL; found < wanted && lately >= TRIAL / 100; found += lately) {
      lately = 0;
      for (int32_t k = 0; k < TRIAL; k++)
        lately += add_cube(pool, env, &g, n_sides, g.occupied[tries++ % g.n_occupied]);
      fg_spend(env, (int64_t)100 * TRIAL);
      if (tries < g.n_occupied) lately = fg_max(lately, TRIAL / 100);
    }
    n_kinds += found > d;
  }
}
