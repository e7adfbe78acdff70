/* Line steps on several states at once, one in each lane of a vector. All take the same move, and
 * each has its own random numbers, so what a lane does never depends on the others.
 *
 * The arithmetic is in single precision. A step's chances are right to about a millionth. */
#ifndef FG_LANES_H
#define FG_LANES_H

#include "sample/line.h"
#include "sample/sampler.h"

typedef struct {
  int32_t of[FG_LANES];
} fg_lane_counts;

typedef struct {
  fg_lane_counts *x;          /* for each cell */
  uint32_t bits[4][FG_LANES]; /* streams for the steps in lanes */
  fg_rng rng[FG_LANES];       /* and for steps that a lane takes alone */
  uint32_t live;              /* a bit for each lane whose state is wanted */
} fg_lanes;

/* A move raises one cell and lowers another for each of its pairs. A cell whose entry is beyond 1
 * stands in several, and `repeat` counts the earlier ones. */
typedef struct {
  int32_t cell;
  float repeat, centre, precision; /* of a flat line, `centre` is the cell's bound */
} fg_lane_factor;

typedef struct {
  fg_lane_factor up, down;
} fg_lane_pair;

typedef enum { FG_LANE_NONE, FG_LANE_UNIT, FG_LANE_JUMP, FG_LANE_FLAT } fg_lane_kind;

typedef struct {
  int32_t kind, move, n_pairs;
  bool has_repeats;
  float odds, variance, width;
  const fg_lane_pair *pairs;
} fg_lane_line;

/* Its kind is FG_LANE_NONE if lanes cannot take the line. */
fg_lane_line fg_lane_line_new(fg_env *env, const fg_lines *lines, const fg_line *line);
/* For one lane. */
double fg_lane_work(const fg_lane_line *line);

fg_lanes *fg_lanes_new(fg_env *env, int32_t n_cells);
void fg_lanes_seed(fg_lanes *lanes, int32_t lane, uint64_t seed);
void fg_lanes_put(fg_lanes *lanes, int32_t lane, const int32_t *x, int32_t n_cells);
void fg_lanes_get(int32_t *x, const fg_lanes *lanes, int32_t lane, int32_t n_cells);

/* Steps along `table[entries[k * direction]]` for k below `n`. Stops at an entry that is negative
 * or that lanes cannot take, and gives the number of steps. */
int32_t fg_lanes_run(fg_lanes *lanes, const fg_lines *lines, const fg_lane_line *table,
                     const int32_t *entries, int32_t direction, int32_t n);

#endif
