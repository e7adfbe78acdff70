#include "sample/direct.h"
#include "r/calls.h"
#include "r/convert.h"

/* direct_engine() in R derives the blocks from a sealed fiber, so their margins agree. */
fg_sampler engine_direct(fg_env *env, SEXP engine) {
  fg_cell_plan cells = {.fiber = shim_fiber(engine, "cells")};
  cells.statistics = shim_statistics(env, engine, "statistics", &cells.fiber);
  fg_blocks blocks = {.n_first = shim_length(engine, "first"),
                      .n_blocks = shim_length(engine, "n_rows")};
  blocks.first = shim_ints(engine, "first", ANY_LENGTH, 0, FG_MOST_COUNT);
  blocks.n_rows = shim_ints(engine, "n_rows", blocks.n_blocks, 1, INT32_MAX);
  blocks.n_columns = shim_ints(engine, "n_columns", blocks.n_blocks, 1, INT32_MAX);
  int64_t n_rows = 0, n_columns = 0, size = blocks.n_first;
  for (int32_t k = 0; k < blocks.n_blocks; k++) {
    n_rows += blocks.n_rows[k];
    n_columns += blocks.n_columns[k];
    size += (int64_t)blocks.n_rows[k] * blocks.n_columns[k];
    if (size > INT32_MAX) shim_damaged("n_rows");
  }
  blocks.rows = shim_ints(engine, "rows", n_rows, 0, (int32_t)size - 1);
  blocks.totals = shim_ints(engine, "totals", n_columns, 0, FG_MOST_COUNT);
  blocks.source = shim_ints(engine, "source", cells.fiber.n_cells, 0, (int32_t)size - 1);
  return fg_direct_sampler(env, &cells, &blocks);
}
