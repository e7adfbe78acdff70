#include "tune/directions.h"
#include "r/calls.h"
#include "r/convert.h"

SEXP shim_implied(fg_env *env, SEXP args) {
  const fg_fiber fiber = shim_fiber(args, "cells");
  const int32_t size = shim_length(args, "vectors"), n = size / (int32_t)fg_max(1, fiber.n_cells);
  const double *given = shim_reals(args, "vectors", (R_xlen_t)n * fiber.n_cells);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"products", "variances", ""}));
  double *vectors = shim_set_reals(out, 0, size);
  if (size > 0) memcpy(vectors, given, (size_t)size * sizeof(double));
  fg_implied_covariance(vectors, n == 0 ? shim_set_reals(out, 1, fiber.n_cells) : NULL, env, &fiber,
                        n);
  UNPROTECT(1);
  return out;
}

SEXP shim_slow_directions(fg_env *env, SEXP args) {
  const fg_target target = shim_target(args);
  const int32_t d = target.fiber.n_cells, n = shim_int(args, "wanted", 1, 64);
  const fg_sparse moves = shim_moves(args, "moves", d);
  const int32_t n_states = shim_length(args, "states") / (int32_t)fg_max(1, d);
  const int32_t *states = shim_ints(args, "states", (R_xlen_t)n_states * d, 0, FG_MOST_COUNT);
  SEXP out = PROTECT(Rf_allocMatrix(REALSXP, d, n));
  fg_slow_directions(REAL(out), env, &target, &moves, shim_reals(args, "variances", d), states,
                     n_states, n);
  UNPROTECT(1);
  return out;
}
