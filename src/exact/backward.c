/* Draws from a recursion: each variable in turn, from the last, given the state that it led to. */
#include "exact/recursion.h"

void fg_recursion_draw(int32_t *x, fg_rng *rng, const fg_recursion *recursion) {
  const fg_law *law = recursion->law;
  const fg_layer *layer = recursion->layers + law->variables.count;
  const fg_run *run = layer->runs;
  for (int64_t total = run->low; layer > recursion->layers; layer--) {
    const int32_t j = layer->variable;
    const double *chances = law->chances + law->first[j];
    double left = fg_rng_unit(rng) * run->masses[total - run->low] / layer->scale;
    fg_arc chosen = {0}; /* rounding may leave something over for the last arc with any mass */
    for (int32_t a = run->last_arc; a >= 0 && left >= 0; a = layer->arcs[a].previous) {
      const fg_arc *arc = &layer->arcs[a];
      const fg_run *source = &layer[-1].runs[arc->from];
      const int64_t at = total - (int64_t)(law->low[j] + arc->option) * layer->stride - source->low;
      if (at < 0 || at >= source->length || source->masses[at] == 0) continue;
      left -= source->masses[at] * chances[arc->option];
      chosen = *arc;
    }
    const int32_t value = law->low[j] + chosen.option;
    fg_variable_set(x, &law->variables, j, value);
    total -= (int64_t)value * layer->stride;
    run = &layer[-1].runs[chosen.from];
  }
}
