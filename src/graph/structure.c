#include "graph/structure.h"

#include "fiber/vector.h"

#include <math.h>
#include <string.h>

static int64_t n_ends(const fg_view *v) { return 2 * (int64_t)v->graph->n_edges; }

static void clear(int32_t *each_vertex, const fg_view *v) {
  memset(each_vertex, 0, (size_t)v->graph->n_vertices * sizeof(int32_t));
}

/* Tails are counted in `degree`, and heads in `heads`, which may be the same. */
static void count_degrees(fg_view *v, int32_t *heads) {
  clear(v->degree, v);
  clear(heads, v);
  for (int64_t at = 0; at < n_ends(v); at += 2) {
    v->degree[v->ends[at]]++;
    heads[v->ends[at + 1]]++;
  }
  v->watch->work += v->graph->n_vertices + n_ends(v);
}

/* Lists each vertex's distinct neighbours, `other_degree` of them from `start`. If `onward`, an
 * edge is listed only at its end of lower degree. */
static void list_neighbours(fg_view *v, bool onward) {
  const int32_t n = v->graph->n_vertices;
  count_degrees(v, v->degree);
  for (int32_t i = 0; i < n; i++) v->start[i + 1] = v->start[i] + v->degree[i];
  clear(v->other_degree, v);
  for (int64_t at = 0; at < n_ends(v); at++) {
    const int32_t a = v->ends[at], b = v->ends[at ^ 1];
    if (!onward || v->degree[a] < v->degree[b] || (v->degree[a] == v->degree[b] && a < b))
      v->neighbours[v->start[a] + v->other_degree[a]++] = b;
  }
  clear(v->mark, v);
  for (int32_t i = 0; (v->graph->directed || v->graph->multigraph) && i < n; i++) {
    int32_t *list = v->neighbours + v->start[i], kept = 0;
    for (int32_t k = 0; k < v->other_degree[i]; k++) {
      if (v->mark[list[k]] == i + 1) continue;
      v->mark[list[k]] = i + 1;
      list[kept++] = list[k];
    }
    v->other_degree[i] = kept;
  }
  clear(v->mark, v);
  v->watch->work += 4 * n_ends(v);
}

/* Compilers make this one instruction where there is one; the builtin is a slow call elsewhere. */
static inline int64_t count_bits(uint64_t x) {
  x -= (x >> 1) & 0x5555555555555555ULL;
  x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
  return (int64_t)((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fULL) * 0x0101010101010101ULL) >> 56);
}

/* Each row holds the neighbours with higher numbers. */
FG_ALWAYS_INLINE double dense_triangles_loop(fg_view *v) {
  const int64_t n = v->graph->n_vertices, words = (n + 63) / 64;
  memset(v->bits, 0, (size_t)(n * words) * sizeof(uint64_t));
  for (int64_t at = 0; at < n_ends(v); at += 2) {
    const fg_pair pair = fg_pair_of(false, v->ends[at], v->ends[at + 1]);
    v->bits[pair.tail * words + pair.head / 64] |= 1ULL << (pair.head % 64);
  }
  clear(v->degree, v);
  int64_t total = 0;
  for (int64_t i = 0; i < n; i++) {
    const uint64_t *row = v->bits + i * words;
    const int64_t earlier = v->degree[i];
    for (int64_t word = i / 64; word < words; word++) {
      for (uint64_t left = row[word]; left != 0; left &= left - 1) {
        const int64_t j = 64 * word + __builtin_ctzll(left);
        v->degree[i]++;
        v->degree[j]++;
        for (int64_t k = word; k < words; k++) total += count_bits(row[k] & v->bits[j * words + k]);
      }
    }
    if (!fg_watch_spend(v->watch, 2 * (v->degree[i] - earlier) * (3 + words / 6))) break;
  }
  return (double)total;
}

FG_DISPATCH(double, dense_triangles, (fg_view * v), (v))

/* Of the simple undirected graph underneath, whose degrees it leaves in `degree`. */
static double triangles(fg_view *v) {
  if (v->bits) return dense_triangles(v);
  list_neighbours(v, true);
  clear(v->degree, v);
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

static double transitivity(fg_view *v) {
  const double closed = 3 * triangles(v);
  double paths = 0;
  for (int32_t i = 0; i < v->graph->n_vertices; i++)
    paths += v->degree[i] * (v->degree[i] - 1.0) / 2;
  return paths > 0 ? closed / paths : 0;
}

static double mutual(fg_view *v) {
  double total = 0;
  for (int64_t at = 0; v->graph->directed && at < n_ends(v); at += 2) {
    const int32_t a = v->ends[at], b = v->ends[at + 1];
    if (a < b && fg_pairs_edges(v->pairs, b, a) > 0) total += 1.0 / fg_pairs_edges(v->pairs, a, b);
  }
  v->watch->work += 3 * n_ends(v);
  return round(total);
}

/* Newman's (2002) correlation of degrees across edges: out-degree with in-degree if directed. */
static double assortativity(fg_view *v) {
  int32_t *heads = v->graph->directed ? v->other_degree : v->degree;
  count_degrees(v, heads);
  const int64_t stride = v->graph->directed ? 2 : 1;
  const double count = (double)n_ends(v) / (double)stride;
  double tail_mean = 0, head_mean = 0, product = 0, tail_square = 0, head_square = 0;
  for (int64_t at = 0; at < n_ends(v); at += stride) {
    tail_mean += v->degree[v->ends[at]];
    head_mean += heads[v->ends[at ^ 1]];
  }
  for (int64_t at = 0; at < n_ends(v); at += stride) {
    const double tail = v->degree[v->ends[at]] - tail_mean / count;
    const double head = heads[v->ends[at ^ 1]] - head_mean / count;
    product += tail * head;
    tail_square += tail * tail;
    head_square += head * head;
  }
  v->watch->work += 3 * n_ends(v);
  return tail_square * head_square > 0 ? product / sqrt(tail_square * head_square) : 0;
}

static double degree_variance(fg_view *v) {
  count_degrees(v, v->degree);
  const double n = v->graph->n_vertices, mean = (double)n_ends(v) / n;
  double squares = 0;
  for (int32_t i = 0; i < v->graph->n_vertices; i++) squares += (double)v->degree[i] * v->degree[i];
  return n > 1 ? (squares - n * mean * mean) / (n - 1) : 0;
}

/* Stone and Roberts (1990): the mean of (r_i - s)(r_j - s) over pairs of rows that share s
 * columns. Each shared column is taken off in turn. */
static double c_score(fg_view *v) {
  list_neighbours(v, false);
  const int32_t *size = v->other_degree;
  double total = 0, earlier = 0, n_rows = 0;
  for (int32_t i = 0; i < v->graph->n_vertices; i++) {
    if (v->graph->side && v->graph->side[i] != 0) continue;
    int64_t taken = 0;
    for (int32_t k = 0; k < size[i]; k++) {
      const int32_t column = v->neighbours[v->start[i] + k],
                    *rows = v->neighbours + v->start[column];
      for (int32_t l = 0; l < size[column]; l++) {
        const int32_t j = rows[l];
        if (j >= i) continue;
        if (v->mark[j] != i + 1) v->degree[j] = 0;
        v->mark[j] = i + 1;
        taken += size[i] + size[j] - 2 * v->degree[j]++ - 1;
      }
      if (!fg_watch_spend(v->watch, 2 * (int64_t)size[column])) return 0;
    }
    total += earlier * size[i] - (double)taken;
    earlier += size[i];
    n_rows++;
  }
  return n_rows > 1 ? total / (n_rows * (n_rows - 1) / 2) : 0;
}

static double edges(fg_view *v) { return v->graph->n_edges; }

/* Probes are sums of arbitrary weights, which show how fast a chain forgets its state. */
static double probe(fg_view *v, int32_t shift) {
  int64_t total = 0;
  for (int64_t at = 0; at < n_ends(v); at += 2) {
    const uint64_t hash =
        fg_pair_hash(fg_pair_of(v->graph->directed, v->ends[at], v->ends[at + 1]));
    total += (int64_t)((hash >> shift) & 0xffff) - 0x8000;
  }
  v->watch->work += v->graph->n_edges;
  return (double)total;
}

static double probe1(fg_view *v) { return probe(v, 48); }
static double probe2(fg_view *v) { return probe(v, 32); }

/* In a digraph, the slowest thing to change is which vertices have their arcs returned. */
static double probe3(fg_view *v) {
  if (!v->graph->keeps_mutual || v->graph->keeps_mutual_degrees) return probe(v, 16);
  int64_t total = 0;
  for (int64_t at = 0; at < n_ends(v); at += 2)
    if (fg_pairs_edges(v->pairs, v->ends[at + 1], v->ends[at]) > 0)
      total += (int64_t)(fg_pair_hash((fg_pair){v->ends[at], 1, 0}) >> 48);
  v->watch->work += 3 * n_ends(v);
  return (double)total;
}

static const struct {
  fg_statistic_info info;
  fg_structure *measure;
  bool needs_neighbours;
} known[] = {
    {{"triangles", .use = FG_FOR_GRAPHS}, triangles, true},
    {{"transitivity", .use = FG_FOR_GRAPHS}, transitivity, true},
    {{"assortativity", .use = FG_FOR_GRAPHS}, assortativity, false},
    {{"degree-variance", .use = FG_FOR_GRAPHS}, degree_variance, false},
    {{"edges", .use = FG_FOR_GRAPHS}, edges, false},
    {{"mutual", .use = FG_FOR_DIRECTED_GRAPHS}, mutual, false},
    {{"c-score", .use = FG_FOR_BIPARTITE_GRAPHS}, c_score, true},
    {{"probe1", .use = FG_FOR_TUNING}, probe1, false},
    {{"probe2", .use = FG_FOR_TUNING}, probe2, false},
    {{"probe3", .use = FG_FOR_TUNING}, probe3, false},
};

int32_t fg_structure_count(void) { return sizeof known / sizeof *known; }

fg_statistic_info fg_structure_info(int32_t row) { return known[row].info; }

fg_structure *fg_structure_named(fg_view *view, fg_env *env, const char *name) {
  int32_t row = 0;
  while (strcmp(known[row].info.name, name) != 0)
    if (++row == fg_structure_count()) return NULL;
  if (!view) return known[row].measure;
  const int64_t n = view->graph->n_vertices, words = n * ((n + 63) / 64);
  if (!view->degree) {
    view->degree = FG_NEW(env, n, int32_t);
    view->other_degree = FG_NEW(env, n, int32_t);
  }
  if (known[row].needs_neighbours && !view->neighbours) {
    view->start = FG_NEW(env, n + 1, int32_t);
    view->mark = FG_NEW(env, n, int32_t);
    view->neighbours = FG_NEW(env, n_ends(view), int32_t);
    if (words <= 2 * n_ends(view)) view->bits = FG_NEW(env, words, uint64_t);
  }
  return known[row].measure;
}
