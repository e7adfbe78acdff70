/* A case's levels are written as bits. Two cases can trade some of their bits: a square. Three
 * cases and a fourth, which is their exclusive or, are half the corners of a cube, and can go to
 * the other half, which keeps every two-way margin. Each proposal is checked against the design by
 * its hash. */
#include "sample/cases.h"

#include "fiber/tuning.h"

typedef struct {
  fg_target target;
  int32_t *cell;  /* at each code, or -1 */
  uint32_t *code; /* of each cell */
  uint64_t *hashes;
  uint32_t axis_bits[FG_MOST_AXES];
  int32_t n_axes, n_cases, n_proposals;
} case_plan;

typedef struct {
  const case_plan *plan;
  uint32_t *cases;
  int32_t *first, *next; /* the cases of each occupied cell, as a linked list */
  uint64_t *occupied;    /* a bit for each code, small enough to stay in cache */
  size_t n_words;
} case_worker;

static void add_case(case_worker *w, int32_t *x, int32_t k, uint32_t code) {
  const int32_t i = w->plan->cell[code];
  w->next[k] = x[i]++ > 0 ? w->first[i] : -1;
  w->first[i] = k;
  w->cases[k] = code;
  w->occupied[code / 64] |= 1ULL << code % 64;
}

/* Cases of one cell are alike, so any of them serves. */
static int32_t take_case(case_worker *w, int32_t *x, uint32_t code) {
  const int32_t i = w->plan->cell[code], k = w->first[i];
  w->first[i] = w->next[k];
  if (--x[i] == 0) w->occupied[code / 64] &= ~(1ULL << code % 64);
  return k;
}

/* The first `n_picked` of the cells `from` were picked as cases, and the reverse proposal picks as
 * many of the cells `to`. All are distinct. */
static void propose(case_worker *w, int32_t *x, fg_rng *rng, const uint32_t *from,
                    const uint32_t *to, int32_t n, int32_t n_picked) {
  const case_plan *p = w->plan;
  const fg_fiber *fiber = &p->target.fiber;
  uint64_t change = 0;
  double ratio = 1, log_odds = 0;
  for (int32_t k = 0; k < n; k++) {
    const int32_t old = p->cell[from[k]], new = p->cell[to[k]];
    if (new < 0 || x[new] >= fiber->upper[new]) return;
    change += p->hashes[new] - p->hashes[old];
    if (p->target.uniform && k < n_picked) ratio *= (x[new] + 1.0) / x[old];
    if (!p->target.uniform && k >= n_picked) ratio *= x[old] / (x[new] + 1.0);
    if (!p->target.uniform) log_odds += fiber->offset[new] - fiber->offset[old];
  }
  if (change != 0 || fg_rng_unit(rng) >= ratio * exp(log_odds)) return;
  for (int32_t k = 0; k < n; k++) add_case(w, x, take_case(w, x, from[k]), to[k]);
}

static void try_cube(case_worker *w, int32_t *x, fg_rng *rng) {
  const uint32_t n = (uint32_t)w->plan->n_cases;
  const uint64_t bits = fg_rng_next(rng);
  const uint32_t a = w->cases[fg_below_from_bits(rng, (uint32_t)bits, n)];
  const uint32_t b = w->cases[fg_below_from_bits(rng, (uint32_t)(bits >> 32), n)];
  const uint32_t c = w->cases[fg_rng_below(rng, (int32_t)n)], d = a ^ b ^ c;
  if (!(w->occupied[d / 64] >> d % 64 & 1)) return;
  const uint32_t most = (a & b) | (a & c) | (b & c), all = most ^ d;
  if (most == a || most == b || most == c) return; /* a side of the cube is empty */
  propose(w, x, rng, (uint32_t[]){a, b, c, d}, (uint32_t[]){a ^ all, b ^ all, c ^ all, most}, 4, 3);
}

static void try_square(case_worker *w, int32_t *x, fg_rng *rng) {
  const case_plan *p = w->plan;
  const uint32_t a = w->cases[fg_rng_below(rng, p->n_cases)];
  const uint32_t b = w->cases[fg_rng_below(rng, p->n_cases)];
  uint32_t traded = 0;
  do traded |= p->axis_bits[fg_rng_below(rng, p->n_axes)] & (a ^ b);
  while (fg_rng_next(rng) & 1);
  if (traded == 0 || traded == (a ^ b)) return;
  propose(w, x, rng, (uint32_t[]){a, b}, (uint32_t[]){a ^ traded, b ^ traded}, 2, 2);
}

static void step(int32_t *x, fg_rng *rng, void *worker, fg_watch *watch) {
  case_worker *w = worker;
  const case_plan *p = w->plan;
  const int32_t n_cells = p->target.fiber.n_cells;
  memset(w->occupied, 0, w->n_words * sizeof(uint64_t));
  int32_t n_cases = 0;
  for (int32_t i = 0; i < n_cells; i++) {
    const int32_t count = x[i];
    if (count == 0) continue;
    if (count > p->n_cases - n_cases) return;
    x[i] = 0;
    for (int32_t k = 0; k < count; k++) add_case(w, x, n_cases++, p->code[i]);
  }
  for (int32_t k = 0; n_cases == p->n_cases && k < p->n_proposals; k++)
    (fg_rng_below(rng, FG_CUBES_FOR_A_SQUARE) == 0 ? try_square : try_cube)(w, x, rng);
  watch->work += n_cells + (int64_t)FG_CASE_WORK * (p->n_proposals + n_cases);
}

static int32_t level_bits(int32_t extent) {
  int32_t bits = 0;
  while ((1LL << bits) < extent) bits++;
  return bits;
}

static void *new_worker(fg_env *env, const void *plan) {
  const case_plan *p = plan;
  uint32_t last = 0;
  for (int32_t axis = 0; axis < p->n_axes; axis++) last |= p->axis_bits[axis];
  case_worker *w = FG_NEW(env, 1, case_worker);
  *w = (case_worker){p,
                     FG_NEW(env, p->n_cases, uint32_t),
                     FG_NEW(env, p->target.fiber.n_cells, int32_t),
                     FG_NEW(env, p->n_cases, int32_t),
                     FG_NEW(env, last / 64 + 1, uint64_t),
                     last / 64 + 1};
  return w;
}

fg_markov_kernel fg_case_kernel(fg_env *env, const fg_target *target, const fg_grid *grid) {
  const fg_fiber *fiber = &target->fiber;
  case_plan *p = FG_NEW(env, 1, case_plan);
  *p = (case_plan){.target = *target, .n_axes = grid->n_axes};
  int32_t n_bits = 0, shifts[FG_MOST_AXES] = {0};
  int64_t n_cases = 0;
  for (int32_t axis = 0; axis < grid->n_axes; axis++) {
    shifts[axis] = n_bits;
    n_bits += level_bits(grid->extent[axis]);
    if (n_bits > FG_MOST_CASE_BITS) return (fg_markov_kernel){0};
    p->axis_bits[axis] = (1U << n_bits) - (1U << shifts[axis]);
  }
  for (int32_t i = 0; i < fiber->n_cells; i++) n_cases += fiber->counts[i];
  if (n_cases == 0 || n_cases > FG_MOST_COUNT) return (fg_markov_kernel){0};
  p->n_cases = (int32_t)n_cases;
  p->n_proposals = (int32_t)(fiber->n_cells / 2 + n_cases);
  p->hashes = fg_column_hashes(env, &fiber->design);
  p->code = FG_NEW(env, fiber->n_cells, uint32_t);
  p->cell = memset(FG_NEW(env, 1 << n_bits, int32_t), -1, sizeof(int32_t) << n_bits);
  for (int32_t at = 0; at < grid->size; at++) {
    uint32_t code = 0;
    for (int32_t axis = 0, rest = at; axis < grid->n_axes; rest /= grid->extent[axis++])
      code |= (uint32_t)(rest % grid->extent[axis]) << shifts[axis];
    p->cell[code] = grid->cell[at] - 1;
    if (grid->cell[at] > 0) p->code[grid->cell[at] - 1] = code;
  }
  for (int32_t i = 0; i < fiber->n_cells; i++)
    if (p->cell[p->code[i]] != i) return (fg_markov_kernel){0};
  return (fg_markov_kernel){p, new_worker, step};
}
