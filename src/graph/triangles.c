#include "graph/triangles.h"

#include "constants/structures.h"
#include "fiber/vector.h"

void fg_prepare_triangles(fg_view *v, fg_env *env) {
  const int64_t n = v->graph->n_vertices, words = n * fg_words_for(n);
  fg_prepare_neighbours(v, env);
  if (!v->bits && words <= FG_MOST_WORDS_FOR_AN_END * fg_n_ends(v))
    v->bits = FG_NEW(env, words, uint64_t);
}

/* Each row holds the neighbours with higher numbers. */
FG_ALWAYS_INLINE double dense_triangles_loop(fg_view *v) {
  const int64_t n = v->graph->n_vertices, words = fg_words_for(n);
  memset(v->bits, 0, (size_t)(n * words) * sizeof(uint64_t));
  for (int64_t at = 0; at < fg_n_ends(v); at += 2) {
    const fg_pair pair = fg_pair_of(false, v->ends[at], v->ends[at + 1]);
    v->bits[pair.tail * words + pair.head / 64] |= 1ULL << (pair.head % 64);
  }
  fg_clear_vertices(v->degree, v);
  int64_t total = 0;
  for (int64_t i = 0; i < n; i++) {
    const uint64_t *row = v->bits + i * words;
    const int64_t earlier = v->degree[i];
    for (int64_t word = i / 64; word < words; word++) {
      for (uint64_t left = row[word]; left != 0; left &= left - 1) {
        const int64_t j = 64 * word + __builtin_ctzll(left);
        v->degree[i]++;
        v->degree[j]++;
        for (int64_t k = word; k < words; k++)
          total += fg_count_bits(row[k] & v->bits[j * words + k]);
      }
    }
    if (!fg_watch_spend(v->watch, 2 * (v->degree[i] - earlier) * (3 + words / 6))) break;
  }
  return (double)total;
}

FG_DISPATCH(double, dense_triangles, (fg_view * v), (v))

/* Leaves the degrees of the simple graph in `degree`. */
double fg_triangles(fg_view *v) {
  if (v->bits) return dense_triangles(v);
  fg_list_neighbours(v, true);
  fg_clear_vertices(v->degree, v);
  int64_t total = 0;
  for (int32_t i = 0; i < v->graph->n_vertices; i++) {
    const int32_t *list = v->neighbours + v->start[i];
    for (int32_t k = 0; k < v->other_degree[i]; k++) v->mark[list[k]] = i + 1;
    for (int32_t k = 0; k < v->other_degree[i]; k++) {
      const int32_t j = list[k], *further = v->neighbours + v->start[j];
      v->degree[i]++;
      v->degree[j]++;
      for (int32_t l = 0; l < v->other_degree[j]; l++) total += v->mark[further[l]] == i + 1;
      if (!fg_watch_spend(v->watch, 5 + v->other_degree[j])) return 0;
    }
  }
  return (double)total;
}

static double paths_of_two(const fg_view *v) {
  double paths = 0;
  for (int32_t i = 0; i < v->graph->n_vertices; i++)
    paths += v->degree[i] * (v->degree[i] - 1.0) / 2;
  return paths;
}

double fg_transitivity(fg_view *v) {
  const double closed = 3 * fg_triangles(v), paths = paths_of_two(v);
  return paths > 0 ? closed / paths : 0;
}

void fg_undirected_triads(double *census, fg_view *v) {
  const int32_t n = v->graph->n_vertices;
  census[3] = fg_triangles(v);
  census[2] = paths_of_two(v) - 3 * census[3];
  double n_edges = 0;
  for (int32_t i = 0; i < n; i++) n_edges += v->degree[i] / 2.0;
  census[1] = n_edges * (n - 2) - 2 * census[2] - 3 * census[3];
  census[0] = fg_triples_among(n) - (census[1] + census[2] + census[3]);
}
