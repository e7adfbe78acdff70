/* What a sequential policy gives to a chain, and the moves that any policy has discovered. */
#include "learn/sequential.h"
#include "r/calls.h"
#include "r/learn.h"

fg_openings shim_openings(SEXP list) {
  const int32_t length = shim_length(list, "openings"), n = length / 2;
  const double *given = shim_reals(list, "openings", 2 * (R_xlen_t)n);
  if (n == 0) shim_damaged("openings");
  for (int32_t k = 0; k < length; k++)
    if (given[k] < 0) shim_damaged("openings");
  double *columns = REAL(shim_field(list, "openings"));
  return (fg_openings){n, {columns, columns + n}};
}

SEXP shim_equip_sequential(fg_env *env, SEXP args) {
  SEXP engine = shim_field(args, "engine"), policy = shim_field(args, "policy");
  const fg_fiber fiber = shim_fiber(engine, "cells");
  const fg_sparse moves = shim_moves(engine, "moves", fiber.n_cells);
  const fg_openings openings = shim_openings(policy);
  const double *learned = shim_reals(policy, "weights", FG_DETOUR_WEIGHTS),
               *shifts = shim_reals(engine, "cap_shifts", FG_DETOUR_WEIGHTS);
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"detour_weights", "proposal_weights", ""}));
  fg_sequential_weights(shim_set_reals(out, 0, FG_DETOUR_WEIGHTS), learned, shifts);
  fg_opening_proposal_weights(shim_set_ints(out, 1, moves.n_columns), env, &openings, &fiber,
                              &moves);
  UNPROTECT(1);
  return out;
}

SEXP shim_useful_moves(fg_env *env, SEXP args) {
  SEXP engine = shim_field(args, "engine");
  const fg_fiber fiber = shim_fiber(engine, "cells");
  const fg_sparse known = shim_moves(engine, "moves", fiber.n_cells),
                  found = shim_moves(args, "found", fiber.n_cells);
  if (known.n_columns == 0) shim_damaged("moves");
  const fg_openings openings = shim_openings(args);
  const fg_sparse useful = fg_useful_moves(env, &openings, &fiber, &found, &known);
  return shim_new_sparse(&useful);
}

SEXP shim_distinct_moves(fg_env *env, SEXP args) {
  const fg_sparse moves = shim_sparse(args, "moves");
  fg_pool pool = fg_pool_new(env, moves.n_rows, FG_NEW(env, moves.n_rows, double));
  fg_pool_add_all(&pool, env, &moves);
  return shim_new_sparse(&pool.moves.matrix);
}

SEXP shim_shortest_moves(fg_env *env, SEXP args) {
  const fg_sparse moves = shim_sparse(args, "moves");
  fg_pool pool = fg_pool_new(env, moves.n_rows, shim_reals(args, "weights", moves.n_rows));
  fg_pool_add_all(&pool, env, &moves);
  const fg_sparse shortest = fg_pool_shortest(env, &pool, shim_int(args, "most", 0, INT32_MAX));
  return shim_new_sparse(&shortest);
}
