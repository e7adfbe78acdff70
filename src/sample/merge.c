#include "sample/merge.h"

#include "sample/pieces.h"

#include <math.h>

struct fg_merger {
  const fg_merge_tree *tree;
  fg_pairer *pairer;
  fg_piece *pieces; /* the root's list, then scratch */
  fg_pair *pairs;
  fg_pieces points;
  double *ends;            /* the points' weights, summed */
  fg_piece *row_keys;      /* random, for each merge */
  int32_t *own_values;     /* of the current point */
  int32_t *chosen;         /* a piece of each node, in a draw */
  int32_t *values;         /* of that draw */
  uint64_t *checks, check; /* another hash, of each column and of the totals */
};

fg_merger *fg_merger_new(fg_env *env, const fg_merge_tree *tree) {
  const fg_variables *variables = &tree->law->variables;
  const fg_merge_node *root = &tree->nodes[tree->n_nodes - 1];
  fg_merger *m = FG_NEW(env, 1, fg_merger);
  *m = (fg_merger){.tree = tree,
                   .pairer = fg_pairer_new(env, tree->most_room),
                   .pieces = FG_NEW(env, root->room + root->scratch, fg_piece),
                   .pairs = FG_NEW(env, tree->n_pairs, fg_pair),
                   .ends = FG_NEW(env, root->room, double),
                   .row_keys = FG_NEW(env, variables->design.n_rows, fg_piece),
                   .own_values = FG_NEW(env, variables->count, int32_t),
                   .chosen = FG_NEW(env, tree->n_nodes, int32_t),
                   .values = FG_NEW(env, variables->count, int32_t),
                   .checks = fg_column_hashes(env, &variables->design)};
  for (int32_t i = 0; i < variables->design.n_rows; i++)
    m->check += fg_mix((uint64_t)i) * (uint64_t)variables->totals[i];
  return m;
}

static void list_values(fg_pieces *out, fg_merger *m, int32_t j, const int32_t *x) {
  const fg_law *law = m->tree->law;
  const fg_vector column = fg_column(&law->variables.design, j);
  const int32_t n = fg_law_values(law, j);
  uint64_t key[2] = {0};
  for (int32_t e = 0; e < column.size; e++)
    for (int32_t w = 0; w < 2; w++)
      key[w] += m->row_keys[column.index[e]].key[w] * (uint64_t)(int64_t)column.value[e];
  *out = (fg_pieces){out->pieces, n, -1};
  if (x) {
    m->own_values[j] = fg_variable_get(&law->variables, x, j);
    out->own = m->own_values[j] - law->low[j];
    if (out->own < 0 || out->own >= n) out->own = out->size++;
  }
  for (int32_t k = 0; k < out->size; k++) {
    const int32_t value = k < n ? law->low[j] + k : m->own_values[j];
    out->pieces[k] = (fg_piece){{key[0] * (uint64_t)value, key[1] * (uint64_t)value},
                                law->strata.of[j] < 0 ? 0 : value,
                                k < n ? (float)law->chances[law->first[j] + k] : 0x1p-100F};
  }
}

static uint64_t low_bits(int32_t n) { return n >= 64 ? ~0ULL : n > 0 ? (1ULL << n) - 1 : 0; }

typedef struct {
  fg_merger *merger;
  fg_rng *rng;
  const int32_t *x;
  fg_watch *watch;
} merging;

/* With no current point, a node's `goal` is shared out at random between its children. False if the
 * list is empty, or the watch says to stop. */
static bool make_list(fg_pieces *out, fg_piece *scratch, const merging *run, int32_t index,
                      const uint64_t *goal) {
  fg_merger *m = run->merger;
  const fg_merge_node *node = &m->tree->nodes[index];
  if (node->left < 0) {
    list_values(out, m, node->right, run->x);
    return true;
  }
  fg_pieces left = {.pieces = scratch};
  fg_pieces right = {.pieces = left.pieces + m->tree->nodes[node->left].room};
  scratch = right.pieces + m->tree->nodes[node->right].room;
  const uint64_t share[2] = {fg_rng_next(run->rng), fg_rng_next(run->rng)};
  if (!make_list(&left, scratch, run, node->left, share) ||
      !make_list(&right, scratch, run, node->right,
                 (uint64_t[]){goal[0] - share[0], goal[1] - share[1]}))
    return false;
  fg_pairing pairing = {{goal[0], goal[1]},
                        {low_bits(node->bits), low_bits(node->bits - 64)},
                        node->sum,
                        node->size,
                        node->room};
  for (int32_t w = 0; run->x && w < 2; w++)
    pairing.key[w] = left.pieces[left.own].key[w] + right.pieces[right.own].key[w];
  const int64_t work =
      fg_pair_pieces(out, m->pairs + node->first, m->pairer, run->rng, &left, &right, &pairing);
  return fg_watch_spend(run->watch, work) && out->size > 0;
}

double fg_merge(fg_merger *merger, fg_rng *rng, const int32_t *x, fg_watch *watch) {
  const fg_merge_tree *tree = merger->tree;
  const fg_variables *variables = &tree->law->variables;
  uint64_t goal[2] = {0};
  for (int32_t i = 0; i < variables->design.n_rows; i++)
    for (int32_t w = 0; w < 2; w++)
      goal[w] += (merger->row_keys[i].key[w] = fg_rng_next(rng)) * (uint64_t)variables->totals[i];
  fg_pieces *points = &merger->points;
  points->pieces = merger->pieces;
  const int32_t root = tree->n_nodes - 1;
  if (!make_list(points, merger->pieces + tree->nodes[root].room, &(merging){merger, rng, x, watch},
                 root, goal))
    return points->size = 0;
  double sum = 0, squares = 0;
  for (int32_t k = 0; k < points->size; k++) {
    merger->ends[k] = sum += points->pieces[k].weight;
    squares += (double)points->pieces[k].weight * points->pieces[k].weight;
  }
  return sum * sum / squares;
}

bool fg_merge_draw(int32_t *x, fg_rng *rng, fg_merger *merger) {
  const fg_merge_tree *tree = merger->tree;
  const fg_law *law = tree->law;
  const int32_t last = merger->points.size - 1;
  int32_t *chosen = merger->chosen;
  uint64_t check = 0;
  chosen[tree->n_nodes - 1] =
      fg_find_interval(merger->ends, 0, last, fg_rng_unit(rng) * merger->ends[last]);
  for (int32_t index = tree->n_nodes; index-- > 0;) {
    const fg_merge_node *node = &tree->nodes[index];
    if (node->left >= 0) {
      const fg_pair pair = merger->pairs[node->first + chosen[index]];
      chosen[node->left] = pair.left;
      chosen[node->right] = pair.right;
      continue;
    }
    const int32_t j = node->right;
    merger->values[j] =
        chosen[index] < node->room - 1 ? law->low[j] + chosen[index] : merger->own_values[j];
    check += merger->checks[j] * (uint64_t)merger->values[j];
  }
  if (check != merger->check) return false;
  for (int32_t j = 0; j < law->variables.count; j++)
    fg_variable_set(x, &law->variables, j, merger->values[j]);
  return true;
}
