/* The shape of a merge. Each node splits its variables into halves of equal entropy. */
#include "sample/merge.h"

#include "fiber/sort.h"
#include "fiber/tuning.h"

#include <math.h>

typedef struct {
  fg_merge_tree tree;
  const fg_merge_shape *shape;
  int32_t *order;   /* of the variables, with each stratum's side by side */
  double *progress; /* the entropy before each place in that order */
} grower;

static int32_t stratum_at(const grower *g, int32_t place) {
  return g->tree.law->strata.of[g->order[place]];
}

static bool is_boundary(const grower *g, int32_t place) {
  return place == 0 || place == g->tree.law->variables.count || stratum_at(g, place) < 0 ||
         stratum_at(g, place) != stratum_at(g, place - 1);
}

/* Cuts between strata if it can. */
static int32_t find_cut(const grower *g, int32_t first, int32_t end) {
  const double half = (g->progress[first] + g->progress[end]) / 2;
  int32_t best = -1;
  for (int32_t cut = first + 1; cut < end; cut++)
    if (is_boundary(g, cut) &&
        (best < 0 || fabs(g->progress[cut] - half) < fabs(g->progress[best] - half)))
      best = cut;
  return best < 0 ? first + (end - first) / 2 : best;
}

static int32_t list_size(const fg_merge_shape *shape, int32_t depth) {
  if (depth == 0) return shape->root_list;
  const int64_t below = fg_max(0, depth - shape->n_levels);
  return (int32_t)fg_max(shape->short_list,
                         shape->long_list >> fg_min(30, FG_LIST_SHRINK_BITS * below));
}

static int32_t grow(grower *g, int32_t first, int32_t end, int32_t depth) {
  fg_merge_tree *tree = &g->tree;
  const fg_law *law = tree->law;
  fg_merge_node node = {.left = -1, .right = g->order[first], .sum = -1};
  node.room = fg_law_values(law, node.right) + 1; /* the current value may be an improbable one */
  if (end - first > 1) {
    const int32_t cut = find_cut(g, first, end), stratum = stratum_at(g, first);
    node.left = grow(g, first, cut, depth + 1);
    node.right = grow(g, cut, end, depth + 1);
    const fg_merge_node *left = &tree->nodes[node.left], *right = &tree->nodes[node.right];
    node.bits = depth == 0 ? FG_KEY_BITS : depth < g->shape->n_levels ? g->shape->bits[depth] : 0;
    if (stratum >= 0 && stratum == stratum_at(g, end - 1) && is_boundary(g, first) &&
        is_boundary(g, end))
      node.sum = (int32_t)law->variables.totals[law->strata.rows[stratum]];
    node.size = list_size(g->shape, depth);
    node.room = (int32_t)fmin((double)left->room * right->room,
                              node.size + FG_LIST_DEVIATIONS * sqrt(node.size) + 1);
    node.first = tree->n_pairs;
    node.scratch = (int64_t)left->room + right->room + fg_max(left->scratch, right->scratch);
    tree->n_pairs += node.room;
  }
  tree->most_room = (int32_t)fg_max(tree->most_room, node.room);
  tree->nodes[tree->n_nodes] = node;
  return tree->n_nodes++;
}

static void deal_variables(grower *g, fg_env *env, fg_rng *rng) {
  const fg_law *law = g->tree.law;
  const int32_t n = law->variables.count, n_strata = law->strata.members.n_columns;
  int32_t *items = fg_sequence(env, n_strata + n), at = 0;
  fg_shuffle(items, env, rng, n_strata + n);
  for (int32_t k = 0; k < n_strata + n; k++) {
    if (items[k] < n_strata) {
      const fg_vector members = fg_column(&law->strata.members, items[k]);
      memcpy(g->order + at, members.index, (size_t)members.size * sizeof(int32_t));
      fg_shuffle(g->order + at, env, rng, members.size);
      at += members.size;
    } else if (law->strata.of[items[k] - n_strata] < 0) {
      g->order[at++] = items[k] - n_strata;
    }
  }
  /* Every variable counts for something, which keeps the tree shallow. */
  const double least = FG_LEAST_ENTROPY_SHARE * (1 + fabs(law->total_entropy)) / n;
  for (int32_t k = 0; k < n; k++)
    g->progress[k + 1] = g->progress[k] + fg_coarse(fmax(law->entropy[g->order[k]], least));
}

fg_merge_tree fg_merge_tree_new(fg_env *env, fg_rng *rng, const fg_law *law,
                                const fg_merge_shape *shape) {
  const int32_t n = law->variables.count;
  grower g = {.tree = {.law = law, .nodes = FG_NEW(env, 2 * (int64_t)n, fg_merge_node)},
              .shape = shape,
              .order = FG_NEW(env, n, int32_t),
              .progress = FG_NEW(env, n + 1, double)};
  deal_variables(&g, env, rng);
  grow(&g, 0, n, 0);
  return g.tree;
}
