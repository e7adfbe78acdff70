#include "fiber/statistics.h"

#include "fiber/rng.h"
#include "fiber/terms.h"
#include "fiber/vector.h"

#include <math.h>
#include <string.h>

typedef double measurement(const fg_statistic *statistic, const int32_t *x);

/* The terms of the counts that a cell is likely to take. */
typedef struct {
  int32_t low, size, first;
} window;

struct fg_statistic {
  fg_fiber fiber;
  measurement *measure;
  fg_term *term;
  double *weights; /* one a cell, or the terms of all windows */
  window *windows;
};

static double cell_term(const fg_statistic *statistic, int32_t i, int32_t count) {
  const fg_fiber *fiber = &statistic->fiber;
  return statistic->term(count, (fg_cell){fiber->expected[i], fiber->offset[i], fiber->binary[i]});
}

/* Compensated (Kahan), because tables that tie have the same terms in another order. */
static double sum_of_terms(const fg_statistic *statistic, const int32_t *x) {
  enum { BLOCK = 16 };
  const int32_t n_cells = statistic->fiber.n_cells;
  double sum = 0, lost = 0;
  for (int32_t first = 0; first < n_cells; first += BLOCK) {
    double block = -lost;
    for (int32_t i = first; i < fg_min(first + BLOCK, n_cells); i++) {
      const window *w = &statistic->windows[i];
      block += (uint32_t)(x[i] - w->low) < (uint32_t)w->size
                   ? statistic->weights[w->first + (x[i] - w->low)]
                   : cell_term(statistic, i, x[i]);
    }
    const double next = sum + block;
    lost = (next - sum) - block;
    sum = next;
  }
  return sum;
}

/* These three keep several running values, which lets the compiler use vector instructions. */
enum { LANES = 8 };
#define FOLD_CELLS(update, join)                                                                   \
  double lane[LANES] = {0}, rest = 0;                                                              \
  int64_t first = 0;                                                                               \
  for (; first + LANES <= statistic->fiber.n_cells; first += LANES)                                \
    for (int64_t k = 0; k < LANES; k++) lane[k] = update(lane[k], statistic, x, first + k);        \
  for (; first < statistic->fiber.n_cells; first++) rest = update(rest, statistic, x, first);      \
  return join(join(join(join(lane[0], lane[4]), join(lane[2], lane[6])),                           \
                   join(join(lane[1], lane[5]), join(lane[3], lane[7]))),                          \
              rest)

static inline double plus(double a, double b) { return a + b; }
static inline double larger(double a, double b) { return a > b ? a : b; }

static inline double add_pearson(double sum, const fg_statistic *s, const int32_t *x, int64_t i) {
  const double gap = x[i] - s->fiber.expected[i];
  return sum + gap * gap * s->weights[i];
}

static inline double add_probe(double sum, const fg_statistic *s, const int32_t *x, int64_t i) {
  return sum + x[i] * s->weights[i];
}

static inline double keep_largest(double most, const fg_statistic *s, const int32_t *x, int64_t i) {
  return larger(most, fabs(x[i] - s->fiber.expected[i]) * s->weights[i]);
}

FG_ALWAYS_INLINE double pearson_loop(const fg_statistic *statistic, const int32_t *x) {
  FOLD_CELLS(add_pearson, plus);
}

FG_ALWAYS_INLINE double probe_loop(const fg_statistic *statistic, const int32_t *x) {
  FOLD_CELLS(add_probe, plus);
}

FG_ALWAYS_INLINE double max_residual_loop(const fg_statistic *statistic, const int32_t *x) {
  FOLD_CELLS(keep_largest, larger);
}

#define MEASUREMENT(name)                                                                          \
  FG_DISPATCH(double, name, (const fg_statistic *s, const int32_t *x), (s, x))
MEASUREMENT(pearson)
MEASUREMENT(probe)
MEASUREMENT(max_residual)

/* Any other name is that of a sum of terms. */
static const struct {
  const char *name;
  measurement *measure;
} special[] = {{"pearson", pearson}, {"max-residual", max_residual},
               {"probe1", probe},    {"probe2", probe},
               {"probe3", probe},    {"total", probe}};

static void tabulate_terms(fg_statistic *statistic, fg_env *env) {
  const fg_fiber *fiber = &statistic->fiber;
  const double most_reach = fmin(100, fmax(1, 5e5 / fiber->n_cells));
  statistic->windows = FG_NEW(env, fiber->n_cells, window);
  int32_t total = 0;
  for (int32_t i = 0; i < fiber->n_cells; i++) {
    const double reach = fmin(most_reach, 3 + 4 * fiber->spread[i]);
    const double centre = fmin(fiber->expected[i], fiber->upper[i]);
    const int32_t low = (int32_t)fmax(0, centre - reach);
    const int32_t size = (int32_t)fmin(fiber->upper[i], centre + reach) - low + 1;
    statistic->windows[i] = (window){low, size, total};
    total += size;
  }
  statistic->weights = FG_NEW(env, total, double);
  for (int32_t i = 0; i < fiber->n_cells; i++) {
    const window *w = &statistic->windows[i];
    for (int32_t k = 0; k < w->size; k++)
      statistic->weights[w->first + k] = cell_term(statistic, i, w->low + k);
  }
}

static void weigh_cells(fg_statistic *statistic, fg_env *env, uint64_t seed) {
  const fg_fiber *fiber = &statistic->fiber;
  fg_rng rng = fg_rng_seed(seed);
  statistic->weights = FG_NEW(env, fiber->n_cells, double);
  for (int32_t i = 0; i < fiber->n_cells; i++) {
    double *weight = &statistic->weights[i];
    if (statistic->measure == pearson)
      *weight = 1 / fiber->expected[i];
    else if (statistic->measure == max_residual)
      *weight = 1 / fiber->spread[i];
    else
      *weight = (2 * fg_rng_unit(&rng) - 1) / fmax(fiber->spread[i], 0.3);
  }
}

static void copy_scores(fg_statistic *statistic, fg_env *env) {
  const fg_fiber *fiber = &statistic->fiber;
  if (!fiber->scores) fg_fail(env, FG_FAULT_FORMAT, "The cells have no scores.");
  statistic->weights = FG_NEW(env, fiber->n_cells, double);
  memcpy(statistic->weights, fiber->scores, (size_t)fiber->n_cells * sizeof(double));
}

fg_statistics fg_statistics_new(fg_env *env, const fg_fiber *fiber, const char *const *names,
                                int32_t count) {
  fg_statistics statistics = {count, 0, FG_NEW(env, count, fg_statistic)};
  for (int32_t k = 0; k < count; k++) {
    const size_t n_special = sizeof special / sizeof *special;
    size_t row = 0;
    while (row < n_special && strcmp(special[row].name, names[k]) != 0) row++;
    fg_statistic *statistic = &statistics.each[k];
    *statistic = (fg_statistic){.fiber = *fiber, .measure = sum_of_terms};
    if (row < n_special)
      statistic->measure = special[row].measure;
    else
      statistic->term = fg_term_named(env, names[k]);
    if (statistic->term)
      tabulate_terms(statistic, env);
    else if (strcmp(names[k], "total") == 0)
      copy_scores(statistic, env);
    else
      weigh_cells(statistic, env, row);
    statistics.work += 4 + fiber->n_cells / (statistic->term ? 1 : 3);
  }
  return statistics;
}

void fg_statistics_measure(double *values, const fg_statistics *statistics, const int32_t *x) {
  for (int32_t k = 0; k < statistics->count; k++)
    values[k] = statistics->each[k].measure(&statistics->each[k], x);
}
