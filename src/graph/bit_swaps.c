#include "graph/bit_swaps.h"

#include "fiber/tuning.h"

#include <string.h>

typedef struct {
  const fg_graph_statistics *statistics;
  fg_graph listed; /* the graph, or its complement */
  bool is_complement;
} bit_plan;

typedef struct {
  const fg_graph_statistics *statistics;
  fg_view view;
  int32_t *ends, n_edges;
  int32_t *present;       /* room for the edges, if `ends` lists the complement */
  const int32_t *run_end; /* the next vertex on the other side, if that is needed */
  uint32_t row_bits;
  uint32_t *bits; /* the upper triangle; the diagonal is set, which rules out loops */
} swapper;

static inline uint32_t place_of(uint32_t row_bits, int32_t a, int32_t b) {
  return (uint32_t)(a < b ? a : b) * row_bits + (uint32_t)(a < b ? b : a);
}

static inline uint32_t bit_at(const uint32_t *bits, uint32_t place) {
  return bits[place / 32] >> (place % 32);
}

static inline void flip(uint32_t *bits, uint32_t place, uint32_t really) {
  bits[place / 32] ^= really << (place % 32);
}

static const int32_t *find_run_ends(fg_env *env, const int32_t *side, int32_t n) {
  int32_t *run_end = FG_NEW(env, n, int32_t);
  for (int32_t i = n; i-- > 0;)
    run_end[i] = i + 1 < n && side[i + 1] == side[i] ? run_end[i + 1] : i + 1;
  return run_end;
}

static void *new_swapper(fg_env *env, const void *plan) {
  const bit_plan *p = plan;
  const fg_graph_statistics *statistics = p->statistics;
  const int32_t n = statistics->graph->n_vertices;
  swapper *w = FG_NEW(env, 1, swapper);
  w->statistics = statistics;
  w->n_edges = p->listed.n_edges;
  w->ends = FG_NEW(env, 2 * w->n_edges, int32_t);
  if (p->is_complement) w->present = FG_NEW(env, 2 * statistics->graph->n_edges, int32_t);
  if (p->is_complement && p->listed.side) w->run_end = find_run_ends(env, p->listed.side, n);
  w->view = fg_view_new(env, statistics, NULL, w->present ? w->present : w->ends);
  w->row_bits = ((uint32_t)n + 31) / 32 * 32;
  w->bits = FG_NEW(env, w->row_bits / 32 * (uint32_t)n, uint32_t);
  for (int32_t i = 0; i < n; i++) flip(w->bits, place_of(w->row_bits, i, i), 1);
  return w;
}

static bool accepts(const void *plan, const int32_t *state) {
  return fg_is_state(&((const bit_plan *)plan)->listed, state);
}

static void flip_edges(const swapper *w) {
  for (const int32_t *edge = w->ends; edge < w->ends + 2 * (int64_t)w->n_edges; edge += 2)
    flip(w->bits, place_of(w->row_bits, edge[0], edge[1]), edge[0] != edge[1]);
}

static void load(void *worker, const int32_t *state) {
  const swapper *w = worker;
  flip_edges(w);
  memcpy(w->ends, state, 2 * (size_t)w->n_edges * sizeof(int32_t));
  flip_edges(w);
}

static void save(int32_t *state, const void *worker) {
  const swapper *w = worker;
  memcpy(state, w->ends, 2 * (size_t)w->n_edges * sizeof(int32_t));
}

static void list_present(const swapper *w) {
  const fg_graph *graph = w->statistics->graph;
  int32_t *end = w->present;
  const int32_t *last = end + 2 * (int64_t)graph->n_edges;
  for (int32_t a = 0; a < graph->n_vertices; a++) {
    for (int32_t b = a + 1; b < graph->n_vertices && end < last; b++) {
      if (w->run_end && graph->side[a] == graph->side[b]) b = w->run_end[b];
      if (b == graph->n_vertices) break;
      end[0] = a;
      end[1] = b;
      end += bit_at(w->bits, place_of(w->row_bits, a, b)) & 1 ? 0 : 2;
    }
  }
}

static void measure(double *values, void *worker, fg_watch *watch) {
  swapper *w = worker;
  if (w->present) list_present(w);
  fg_graph_measure(values, w->statistics, &w->view, watch);
}

/* No branch depends on the outcome, which no processor could predict. */
static inline void trade(const swapper *w, int32_t one, int32_t other) {
  int32_t *ends = w->ends;
  uint32_t *bits = w->bits;
  const int32_t a = ends[one ^ 1], b = ends[one], c = ends[other ^ 1], d = ends[other];
  const uint32_t ad = place_of(w->row_bits, a, d), cb = place_of(w->row_bits, c, b);
  const uint32_t allowed = ~(bit_at(bits, ad) | bit_at(bits, cb)) & 1;
  flip(bits, ad, allowed);
  flip(bits, cb, allowed);
  flip(bits, place_of(w->row_bits, a, b), allowed);
  flip(bits, place_of(w->row_bits, c, d), allowed);
  const int32_t change = (b ^ d) & -(int32_t)allowed;
  ends[one] = b ^ change;
  ends[other] = d ^ change;
}

/* A stretch of turns from a random edge in a random direction is reversible. */
static void advance(void *worker, fg_rng *shared, int64_t steps, fg_watch *watch) {
  enum { BATCH = 64 };
  const swapper w = *(const swapper *)worker;
  if (w.n_edges == 0) return;
  fg_rng rng = *shared;
  const uint32_t n_ends = 2 * (uint32_t)w.n_edges, heads_only = w.statistics->graph->side != NULL;
  const int32_t stride = fg_rng_next(&rng) >> 63 ? 2 : (int32_t)n_ends - 2;
  int32_t one = 2 * fg_rng_below(&rng, w.n_edges) + 1, others[BATCH];
  for (; steps > 0 && fg_watch_spend(watch, 5 * fg_min(steps, BATCH)); steps -= BATCH) {
    const int32_t n = (int32_t)fg_min(steps, BATCH);
    for (int32_t k = 0; k < n; k += 2) {
      const uint64_t bits = fg_rng_next(&rng);
      others[k] = (int32_t)(fg_below_from_bits(&rng, (uint32_t)bits, n_ends) | heads_only);
      others[k + 1] =
          (int32_t)(fg_below_from_bits(&rng, (uint32_t)(bits >> 32), n_ends) | heads_only);
      __builtin_prefetch(&w.ends[others[k]]);
      __builtin_prefetch(&w.ends[others[k + 1]]);
    }
    for (int32_t k = 0; k < n; k++) {
      trade(&w, one, others[k]);
      one += stride - (one + stride >= (int32_t)n_ends ? (int32_t)n_ends : 0);
    }
  }
  *shared = rng;
}

fg_sampler fg_bit_swap_sampler(fg_env *env, const fg_graph_statistics *statistics,
                               int32_t n_absent) {
  bit_plan *p = FG_NEW(env, 1, bit_plan);
  *p = (bit_plan){statistics, *statistics->graph, n_absent > 0};
  if (p->is_complement) p->listed.n_edges = n_absent;
  return (fg_sampler){.plan = p,
                      .state_size = 2 * p->listed.n_edges,
                      .n_statistics = statistics->count,
                      .new_worker = new_swapper,
                      .accepts = accepts,
                      .load = load,
                      .advance = advance,
                      .measure = measure,
                      .save = save};
}

/* Fisher and Yates's shuffle, which turns each edge as it takes its place. */
void fg_shuffle_edges(int32_t *state, fg_env *env, fg_rng *rng, const fg_graph *graph) {
  for (int32_t n_left = graph->n_edges; n_left > 0; n_left--) {
    int32_t *picked = state + 2 * (int64_t)fg_rng_below(rng, n_left);
    int32_t *last = state + 2 * (int64_t)(n_left - 1);
    const bool turned = graph->side ? graph->side[picked[0]] == 1 : fg_rng_next(rng) >> 63 != 0;
    const int32_t tail = picked[turned], head = picked[!turned];
    picked[0] = last[0];
    picked[1] = last[1];
    last[0] = tail;
    last[1] = head;
    fg_spend(env, FG_END_WORK);
  }
}
