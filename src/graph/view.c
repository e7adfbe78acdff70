#include "graph/view.h"

void fg_prepare_degrees(fg_view *v, fg_env *env) {
  if (v->degree) return;
  v->degree = FG_NEW(env, v->graph->n_vertices, int32_t);
  v->other_degree = FG_NEW(env, v->graph->n_vertices, int32_t);
}

void fg_prepare_neighbours(fg_view *v, fg_env *env) {
  if (v->neighbours) return;
  fg_prepare_degrees(v, env);
  v->start = FG_NEW(env, v->graph->n_vertices + 1, int32_t);
  v->mark = FG_NEW(env, v->graph->n_vertices, int32_t);
  v->neighbours = FG_NEW(env, fg_n_ends(v), int32_t);
}

void fg_count_degrees(fg_view *v, int32_t *heads) {
  fg_clear_vertices(v->degree, v);
  fg_clear_vertices(heads, v);
  for (int64_t at = 0; at < fg_n_ends(v); at += 2) {
    v->degree[v->ends[at]]++;
    heads[v->ends[at + 1]]++;
  }
  v->watch->work += v->graph->n_vertices + fg_n_ends(v);
}

void fg_list_neighbours(fg_view *v, bool onward) {
  const int32_t n = v->graph->n_vertices;
  fg_count_degrees(v, v->degree);
  for (int32_t i = 0; i < n; i++) v->start[i + 1] = v->start[i] + v->degree[i];
  fg_clear_vertices(v->other_degree, v);
  for (int64_t at = 0; at < fg_n_ends(v); at++) {
    const int32_t a = v->ends[at], b = v->ends[at ^ 1];
    if (!onward || v->degree[a] < v->degree[b] || (v->degree[a] == v->degree[b] && a < b))
      v->neighbours[v->start[a] + v->other_degree[a]++] = b;
  }
  fg_clear_vertices(v->mark, v);
  for (int32_t i = 0; (v->graph->directed || v->graph->multigraph) && i < n; i++) {
    int32_t *list = v->neighbours + v->start[i], kept = 0;
    for (int32_t k = 0; k < v->other_degree[i]; k++) {
      if (v->mark[list[k]] == i + 1) continue;
      v->mark[list[k]] = i + 1;
      list[kept++] = list[k];
    }
    v->other_degree[i] = kept;
  }
  fg_clear_vertices(v->mark, v);
  v->watch->work += 4 * fg_n_ends(v);
}
