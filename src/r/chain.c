/* The chain on cells, from its description in R. */
#include "r/calls.h"
#include "r/learn.h"
#include "r/redraw.h"
#include "sample/cases.h"
#include "sample/chain.h"

fg_sampler engine_chain(fg_env *env, SEXP engine) {
  const fg_detours detours = shim_detours(env, engine);
  const fg_statistics statistics =
      shim_statistics(env, engine, "statistics", &detours.target.fiber);
  const fg_gaussian *gaussian = shim_gaussian(env, engine);
  const fg_redraws *redraws = shim_redraws(env, engine);
  fg_markov_kernel kernels[FG_OTHER_KERNELS] = {0};
  if (gaussian) kernels[0] = fg_gaussian_kernel(gaussian);
  if (redraws) kernels[FG_POLICY - FG_REDRAW] = fg_redraw_kernel(redraws);
  if (shim_field(engine, "grid") != R_NilValue) {
    const fg_grid grid = shim_grid(engine, "grid", detours.target.fiber.n_cells);
    kernels[FG_POLICY - FG_CASES] = fg_case_kernel(env, &detours.target, &grid);
  }
  const int32_t length = shim_length(engine, "schedule");
  const int32_t *schedule =
      shim_ints(engine, "schedule", length, FG_CASES, detours.moves.n_columns - 1);
  if (length == 0) shim_damaged("schedule");
  for (int32_t k = 0; k < length; k++)
    if (schedule[k] <= FG_POLICY && !kernels[FG_POLICY - schedule[k]].plan)
      shim_damaged("schedule");
  return fg_chain_sampler(env, &detours, &statistics, schedule, length, kernels);
}
