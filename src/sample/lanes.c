/* Which lines can run in lanes, and the lanes' states. The steps are in lane_steps.c. */
#include "sample/lanes.h"

#include "constants/lanes.h"

#include <stdlib.h>

/* Gives the number of pairs, or 0 if the move raises more or less than it lowers, or is long. */
static int32_t count_pairs(fg_vector move) {
  int64_t up = 0, down = 0;
  for (int32_t e = 0; e < move.size; e++) *(move.value[e] > 0 ? &up : &down) += abs(move.value[e]);
  return up == down && up <= FG_MOST_LANE_PAIRS ? (int32_t)up : 0;
}

static fg_lane_kind choose_kind(const fg_fiber *fiber, const fg_line *line, fg_vector move) {
  const bool is_flat = line->kind == FG_LINE_FLAT;
  double products[2] = {1, 1};
  for (int32_t e = 0; e < move.size; e++) {
    const int32_t i = move.index[e], size = abs(move.value[e]);
    if (is_flat ? size > 1 || fiber->upper[i] > FG_MOST_FLAT_LANE_COUNT
                : fiber->bounded[i] || fiber->upper[i] > FG_MOST_LANE_COUNT)
      return FG_LANE_NONE;
    for (int32_t k = 1; k <= size; k++) products[move.value[e] > 0] *= fiber->upper[i] + k;
  }
  if (is_flat) return FG_LANE_FLAT;
  const double largest = fmax(products[0], products[1]) * fmax(line->odds, 1 / line->odds);
  if (!(largest < FG_MOST_LANE_PRODUCT)) return FG_LANE_NONE;
  return line->variance < FG_LEAST_LANE_JUMP_VARIANCE ? FG_LANE_UNIT : FG_LANE_JUMP;
}

fg_lane_line fg_lane_line_new(fg_env *env, const fg_lines *lines, const fg_line *line) {
  const fg_fiber *fiber = &lines->target.fiber;
  const fg_vector move = fg_column(&lines->moves, line->move);
  fg_lane_line made = {.move = line->move, .n_pairs = count_pairs(move)};
  if (made.n_pairs > 0) made.kind = (int32_t)choose_kind(fiber, line, move);
  if (made.kind == FG_LANE_NONE) return made;
  fg_lane_pair *pairs = FG_NEW(env, made.n_pairs, fg_lane_pair);
  for (int32_t e = 0, n_up = 0, n_down = 0; e < move.size; e++) {
    const int32_t i = move.index[e];
    const double centre = made.kind == FG_LANE_FLAT ? fiber->upper[i] : fg_guide(fiber, i);
    for (int32_t k = 0; k < abs(move.value[e]); k++)
      *(move.value[e] > 0 ? &pairs[n_up++].up : &pairs[n_down++].down) =
          (fg_lane_factor){i, (float)k, (float)centre, (float)lines->precision[i]};
  }
  made.has_repeats = 2 * made.n_pairs > move.size;
  made.odds = made.kind == FG_LANE_FLAT ? 1 : (float)line->odds;
  made.variance = (float)line->variance;
  made.width = (float)line->width;
  made.pairs = pairs;
  return made;
}

double fg_lane_work(const fg_lane_line *line) {
  static const double fixed[] = {0, 1, 6, 1}, for_a_pair[] = {0, 0.25, 0.7, 0.25};
  return fixed[line->kind] + for_a_pair[line->kind] * line->n_pairs;
}

fg_lanes *fg_lanes_new(fg_env *env, int32_t n_cells) {
  const size_t row = sizeof(fg_lane_counts); /* no row should straddle two lines of the cache */
  fg_lanes *lanes = FG_NEW(env, 1, fg_lanes);
  char *room = (char *)FG_NEW(env, (int64_t)n_cells + 1, fg_lane_counts);
  lanes->x = (fg_lane_counts *)(room + (row - (uintptr_t)room % row) % row);
  return lanes;
}

void fg_lanes_seed(fg_lanes *lanes, int32_t lane, uint64_t seed) {
  lanes->rng[lane] = fg_rng_seed(seed);
  for (int32_t k = 0; k < 4; k++)
    lanes->bits[k][lane] = (uint32_t)(fg_rng_next(&lanes->rng[lane]) >> 32) | (k == 0);
}

void fg_lanes_put(fg_lanes *lanes, int32_t lane, const int32_t *x, int32_t n_cells) {
  for (int32_t i = 0; i < n_cells; i++) lanes->x[i].of[lane] = x[i];
}

void fg_lanes_get(int32_t *x, const fg_lanes *lanes, int32_t lane, int32_t n_cells) {
  const fg_lane_counts *counts = lanes->x;
  FG_UNROLL for (int32_t i = 0; i < n_cells; i++) x[i] = counts[i].of[lane];
}
