#include "learn/openings.h"

#include "fiber/tuning.h"

#include <math.h>

enum { RARITY_WORK = 40, ENTRY_WORK = 2 };

static int32_t *classes_of(fg_env *env, const fg_openings *openings, const fg_fiber *fiber,
                           const fg_sparse *moves) {
  double *rarity = FG_NEW(env, fiber->n_cells, double);
  for (int32_t i = 0; i < fiber->n_cells; i++) {
    rarity[i] = -log(-expm1(-fg_guide(fiber, i)));
    fg_spend(env, RARITY_WORK);
  }
  int32_t *classes = FG_NEW(env, moves->n_columns, int32_t);
  for (int32_t j = 0; j < moves->n_columns; j++) {
    const fg_vector move = fg_column(moves, j);
    double lowered = 0, raised = 0;
    for (int32_t e = 0; e < move.size; e++)
      *(move.value[e] < 0 ? &lowered : &raised) += rarity[move.index[e]];
    classes[j] = (int32_t)fmin(openings->n_classes - 1, fmin(lowered, raised));
    fg_spend(env, ENTRY_WORK * (int64_t)move.size);
  }
  fg_free(env, rarity);
  return classes;
}

void fg_openings_add(fg_openings *openings, fg_env *env, const fg_fiber *fiber,
                     const fg_sparse *moves, fg_tally of_moves) {
  const int32_t *classes = classes_of(env, openings, fiber, moves);
  for (int32_t j = 0; j < moves->n_columns; j++) {
    openings->tally.gain[classes[j]] += of_moves.gain[j];
    openings->tally.work[classes[j]] += of_moves.work[j];
  }
}

static double sum_of(const double *values, int32_t n) {
  double sum = 0;
  for (int32_t k = 0; k < n; k++) sum += values[k];
  return sum;
}

void fg_opening_proposal_weights(int32_t *weights, fg_env *env, const fg_openings *openings,
                                 const fg_fiber *fiber, const fg_sparse *moves) {
  const int32_t n = openings->n_classes;
  const double *gain = openings->tally.gain, *work = openings->tally.work;
  const double all_gain = sum_of(gain, n), all_work = sum_of(work, n);
  if (all_gain == 0 || all_work == 0) {
    for (int32_t j = 0; j < moves->n_columns; j++) weights[j] = 1;
    return;
  }
  double *yields = FG_NEW(env, n, double), best = 0;
  for (int32_t c = 0; c < n; c++)
    yields[c] = (gain[c] / all_gain + FG_PRIOR_OPENING_SHARE) /
                (work[c] / all_work + FG_PRIOR_OPENING_SHARE);
  const int32_t *classes = classes_of(env, openings, fiber, moves);
  for (int32_t j = 0; j < moves->n_columns; j++) best = fmax(best, yields[classes[j]]);
  for (int32_t j = 0; j < moves->n_columns; j++)
    weights[j] = (int32_t)ceil(FG_MOST_OPENING_WEIGHT * yields[classes[j]] / best);
}

/* The class of the move that has `rank` moves before it. */
static int32_t class_at(const int32_t *sizes, int32_t rank) {
  int32_t c = 0;
  while (rank >= sizes[c]) rank -= sizes[c++];
  return c;
}

static double median_class(fg_env *env, const int32_t *classes, int32_t n, int32_t n_classes) {
  int32_t *sizes = FG_NEW(env, n_classes, int32_t);
  for (int32_t j = 0; j < n; j++) sizes[classes[j]]++;
  return (class_at(sizes, (n - 1) / 2) + class_at(sizes, n / 2)) / 2.0;
}

fg_sparse fg_useful_moves(fg_env *env, const fg_openings *openings, const fg_fiber *fiber,
                          const fg_sparse *found, const fg_sparse *known) {
  const double usual = median_class(env, classes_of(env, openings, fiber, known), known->n_columns,
                                    openings->n_classes);
  const int32_t *classes = classes_of(env, openings, fiber, found);
  int32_t *useful = FG_NEW(env, found->n_columns, int32_t), n = 0;
  for (int32_t j = 0; j < found->n_columns; j++)
    if (classes[j] < usual) useful[n++] = j;
  return fg_select(env, found, useful, n, NULL, found->n_rows);
}
