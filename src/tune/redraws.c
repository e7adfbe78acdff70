/* A merge is first sized by counting bits, and then tried and resized, since the counts are rough.
 */
#include "tune/redraws.h"

#include "fiber/tuning.h"

#include <math.h>

typedef struct {
  fg_merge_shape shape;
  double log_yield, work; /* base 2 */
  bool is_complete;       /* longer lists would find nothing more */
} merge_guess;

/* A list is worth fewer pieces than its entropy allows, since their weights are uneven. */
static double effective_bits(double size, double entropy) {
  return fmin(size, entropy) - exp(-fabs(size - entropy) / FG_UNEVEN_BITS);
}

/* Long lists of 2^`size` pieces on `n_levels` levels, hashed no more than 2^`wanted` points need.
 */
static merge_guess guess_merge(const fg_law *law, int32_t n_levels, double size, double wanted,
                               int32_t short_list) {
  const double entropy = law->total_entropy / log(2), volume = law->volume / log(2);
  merge_guess guess = {.shape = {n_levels, (int32_t)exp2(size), short_list, short_list},
                       .is_complete = size >= entropy / 2 + FG_COMPLETE_BITS};
  double spare[FG_MOST_HASHED_LEVELS + 1] = {0}, held = fmin(size, ldexp(entropy, -n_levels));
  double pieces = ldexp(exp2(fmin(size, held + FG_UNEVEN_BITS)), n_levels);
  guess.work = pieces * (FG_PIECE_WORK + FG_HASHED_PIECE_WORK);
  for (int32_t depth = n_levels - 1; depth >= 1; depth--) {
    spare[depth] = floor(fmax(0, 2 * held - size));
    held = fmin(size, 2 * held);
    guess.work += ldexp(exp2(size), depth) * 2 * FG_HASHED_PIECE_WORK;
  }
  guess.log_yield = 2 * effective_bits(size, entropy / 2) - volume;
  for (int32_t depth = 1; depth < n_levels; depth++) {
    const double bits = fmax(0, fmin(spare[depth], ceil(wanted - guess.log_yield)));
    guess.log_yield += bits;
    for (int32_t above = 1; above <= depth; above++) guess.shape.bits[above] += (int32_t)bits;
  }
  return guess;
}

static bool is_better(const merge_guess *a, const merge_guess *b, double wanted) {
  const bool a_suffices = a->log_yield >= wanted || a->is_complete;
  const bool b_suffices = b->log_yield >= wanted || b->is_complete;
  if (a_suffices != b_suffices) return a_suffices;
  return a_suffices ? a->work < b->work
                    : a->log_yield - log2(a->work) > b->log_yield - log2(b->work);
}

static merge_guess size_merge(const fg_law *law, double wanted, double most_work,
                              int32_t short_list) {
  merge_guess best = guess_merge(law, 1, log2(short_list), wanted, short_list);
  for (int32_t n_levels = 1; n_levels <= FG_MOST_HASHED_LEVELS; n_levels++) {
    for (int32_t halves = (int32_t)(2 * log2(short_list)); halves <= 2 * FG_LONGEST_LIST_BITS;
         halves++) {
      const merge_guess next = guess_merge(law, n_levels, halves / 2.0, wanted, short_list);
      if (next.work <= most_work && is_better(&next, &best, wanted)) best = next;
    }
  }
  return best;
}

typedef struct {
  double yield, work;
} merge_trial;

/* One merge shows a good yield. A poor one is noisy, and takes a few. */
static merge_trial try_merges(fg_env *env, fg_rng *rng, const fg_merge_tree *tree) {
  fg_env *scope = fg_scope(env);
  fg_merger *merger = fg_merger_new(scope, tree);
  fg_watch watch = fg_watch_of(scope);
  double points = 0;
  int32_t n = 0;
  for (; n < FG_TRIAL_MERGES && points < FG_TRIAL_POINTS; n++)
    points += fg_merge(merger, rng, NULL, &watch);
  const merge_trial trial = {fg_coarse(points / n), (double)watch.work / n};
  fg_free(env, scope);
  return trial;
}

static const fg_merge_tree *tune_merge(merge_trial *trial, fg_env *env, fg_rng *rng,
                                       const fg_law *law, double yield, double most_work) {
  const int32_t n = law->variables.count;
  if (n < 2 || law->volume / log(2) > FG_KEY_BITS - FG_SPARE_KEY_BITS) return NULL;
  const int32_t short_list = (int32_t)fmax(
      FG_SHORTEST_LIST, fmin(FG_PIECES_FOR_A_POINT * yield, FG_MOST_SHORT_PIECES / (double)n));
  fg_merge_tree *tree = FG_NEW(env, 1, fg_merge_tree);
  double wanted = log2(yield) + 1, tried = -INFINITY;
  for (int32_t round = 0; round < FG_SIZING_ROUNDS; round++) {
    const merge_guess guess = size_merge(law, wanted, most_work, short_list);
    if (guess.log_yield <= tried) break;
    if (guess.log_yield < FG_HOPELESS_BITS &&
        guess.log_yield < law->total_entropy / log(2) - law->volume / log(2) - FG_UNEVEN_BITS)
      return NULL;
    *tree = fg_merge_tree_new(env, rng, law, &guess.shape);
    *trial = try_merges(env, rng, tree);
    if (trial->yield >= yield || guess.is_complete) break;
    tried = guess.log_yield;
    wanted = tried + 1 + log2(yield / fmax(trial->yield, 1.0 / FG_TRIAL_MERGES));
  }
  return tree;
}

static bool has_scores(const fg_sparse *design) {
  for (int32_t e = 0; e < fg_entries(design); e++)
    if (design->value[e] != 1 && design->value[e] != -1) return true;
  return false;
}

/* `share` is the part's, of all the variables. */
static bool tune_part(fg_redraws *redraws, fg_env *env, fg_rng *rng, fg_redraw_request *request,
                      const fg_law *law, double share) {
  fg_redraw *part = &redraws->parts[redraws->n_parts];
  part->recursion = fg_recursion_new(env, &request->recursion, law);
  if (part->recursion) {
    redraws->draw_work += (double)part->recursion->draw_work;
    return true;
  }
  if (request->merge_work <= 0) return false;
  merge_trial trial = {0};
  part->tree = tune_merge(&trial, env, rng, law, request->yield, share * request->merge_work);
  if (!part->tree) return false;
  redraws->n_merged++;
  redraws->yield = fmin(redraws->yield, trial.yield);
  redraws->merge_work += trial.work;
  redraws->draw_work += (double)FG_NODE_WORK * part->tree->n_nodes;
  return true;
}

fg_redraws fg_tune_redraws(fg_env *env, fg_rng *rng, const fg_target *target,
                           fg_redraw_request request) {
  const fg_fiber *fiber = &target->fiber;
  fg_redraws redraws = {.yield = INFINITY};
  if (request.needs_scores && !has_scores(&fiber->design)) return (fg_redraws){.n_left_out = 1};
  const fg_parts parts = fg_parts_new(env, fiber);
  double n_variables = 0;
  for (int32_t k = 0; k < parts.count; k++) n_variables += parts.each[k].count;
  redraws.parts = FG_NEW(env, parts.count, fg_redraw);
  for (; redraws.n_parts < parts.count; redraws.n_parts++) {
    const fg_variables *variables = &parts.each[redraws.n_parts];
    fg_law *law = FG_NEW(env, 1, fg_law);
    if (fg_law_new(law, env, variables, fiber, target->uniform) &&
        tune_part(&redraws, env, rng, &request, law, variables->count / n_variables))
      continue;
    redraws.n_left_out++;
    if (request.needs_all) break;
  }
  return redraws;
}
