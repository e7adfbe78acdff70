#include "sample/chain.h"

#include "sample/line.h"

typedef struct {
  fg_cell_plan cells;
  fg_lines lines;
  fg_detours detours;
  fg_markov_kernel kernels[FG_OTHER_KERNELS];
  fg_line *schedule; /* a negative kind is not a line */
  int32_t length;
  double line_work; /* on average, for an entry */
} chain;

typedef struct {
  fg_cell_worker cells;
  fg_detourer detourer;
  void *kernels[FG_OTHER_KERNELS];
} walker;

static void *new_walker(fg_env *env, const void *plan) {
  const chain *c = plan;
  walker *w = FG_NEW(env, 1, walker);
  w->cells = fg_cell_worker_new(env, &c->cells);
  w->detourer = fg_detourer_new(env, &c->detours);
  for (int32_t k = 0; k < FG_OTHER_KERNELS; k++)
    if (c->kernels[k].plan) w->kernels[k] = c->kernels[k].new_worker(env, c->kernels[k].plan);
  return w;
}

static int64_t other_step(walker *w, fg_rng *rng, const chain *c, int32_t kind, fg_watch *watch) {
  if (kind == FG_DETOUR) return fg_detour_step(w->cells.x, rng, &c->detours, &w->detourer);
  if (kind == FG_BLIND) return fg_blind_step(w->cells.x, rng, &c->detours, &w->detourer);
  c->kernels[FG_POLICY - kind].step(w->cells.x, rng, w->kernels[FG_POLICY - kind], watch);
  return 0; /* a kernel counts its own work */
}

static void advance(void *worker, fg_rng *rng, int64_t steps, fg_watch *watch) {
  enum { STRETCH = 4096 };
  walker *w = worker;
  const chain *c = (const chain *)w->cells.plan;
  const uint64_t bits = fg_rng_next(rng);
  const int32_t direction = bits & 1 ? 1 : -1;
  int32_t at = (int32_t)fg_below_from_bits(rng, (uint32_t)(bits >> 32), (uint32_t)c->length);
  while (steps > 0) {
    const int32_t to_end = direction > 0 ? c->length - at : at + 1;
    const int32_t n = (int32_t)fg_min(fg_min(steps, STRETCH), to_end);
    for (int32_t k = 0; k < n; k++, at += direction) {
      const fg_line *line = &c->schedule[at];
      if (line->kind >= 0)
        fg_line_step(w->cells.x, rng, &c->lines, line);
      else if (!fg_watch_spend(watch, other_step(w, rng, c, line->kind, watch)))
        return;
    }
    if (n == to_end) at -= direction * c->length;
    steps -= n;
    if (!fg_watch_spend(watch, 5 + (int64_t)(n * c->line_work))) return;
  }
}

fg_sampler fg_chain_sampler(fg_env *env, const fg_chain *parts, fg_schedule order) {
  const int32_t *schedule = order.entries, length = order.length;
  chain *c = FG_NEW(env, 1, chain);
  const fg_detours *detours = &parts->detours;
  *c = (chain){.cells = {detours->target.fiber, parts->statistics},
               .lines = fg_lines_new(env, &detours->target, &detours->moves),
               .detours = *detours,
               .schedule = FG_NEW(env, length, fg_line),
               .length = length};
  memcpy(c->kernels, parts->kernels, sizeof c->kernels);
  int64_t n_entries = 0;
  for (int32_t k = 0; k < length; k++)
    if (schedule[k] >= 0) n_entries += fg_column(&detours->moves, schedule[k]).size;
  /* Cells are laid out in the order of the schedule, so that memory is read in sequence. */
  int32_t *cells = FG_NEW(env, n_entries, int32_t);
  for (int32_t k = 0; k < length; k++) {
    c->schedule[k].kind = schedule[k];
    if (schedule[k] < 0) continue;
    c->schedule[k] = fg_line_new(cells, &c->lines, schedule[k]);
    cells += c->schedule[k].size;
    fg_spend(env, 20 * (int64_t)c->schedule[k].size);
    c->line_work += (double)fg_line_work(&c->schedule[k]) / length;
  }
  fg_sampler sampler = fg_cell_sampler(&c->cells);
  sampler.new_worker = new_walker;
  sampler.advance = advance;
  return sampler;
}
