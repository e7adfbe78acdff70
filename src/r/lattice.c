#include "lattice/cubes.h"
#include "lattice/kernel.h"
#include "lattice/reduce.h"
#include "lattice/sieve.h"
#include "lattice/start.h"
#include "r/calls.h"
#include "r/convert.h"

SEXP shim_kernel(fg_env *env, SEXP args) {
  const fg_sparse design = shim_sparse(args, "design");
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"basis", "correction", ""}));
  int64_t *gap = FG_NEW(env, design.n_rows, int64_t);
  int32_t *correction = NULL;
  if (shim_field(args, "gap") != R_NilValue) {
    const int32_t *given = shim_ints(args, "gap", design.n_rows, -INT32_MAX, INT32_MAX);
    for (int32_t i = 0; i < design.n_rows; i++) gap[i] = given[i];
    correction = shim_set_ints(out, 1, design.n_columns);
    for (int32_t j = 0; j < design.n_columns; j++) correction[j] = 0;
  }
  const fg_sparse basis = fg_kernel(correction, env, &design, gap);
  SET_VECTOR_ELT(out, 0, shim_new_sparse(&basis));
  UNPROTECT(1);
  return out;
}

SEXP shim_outside_kernel(fg_env *env, SEXP args) {
  const fg_sparse design = shim_sparse(args, "design");
  const fg_sparse moves = shim_moves(args, "moves", design.n_columns);
  return Rf_ScalarInteger(1 + fg_first_outside_kernel(env, &design, &moves));
}

SEXP shim_reduce(fg_env *env, SEXP args) {
  const int32_t d = shim_length(args, "weights");
  const fg_sparse basis = shim_moves(args, "basis", d);
  const fg_sparse reduced = fg_reduce_basis(env, &basis, shim_reals(args, "weights", d));
  return shim_new_sparse(&reduced);
}

static fg_grid read_grid(SEXP list, int32_t n_cells) {
  fg_grid grid = {.n_axes = shim_length(list, "extent"), .size = shim_length(list, "cell")};
  grid.extent = shim_ints(list, "extent", ANY_LENGTH, 1, INT32_MAX);
  grid.cell = shim_ints(list, "cell", ANY_LENGTH, 0, n_cells);
  double size = 1;
  for (int32_t axis = 0; axis < grid.n_axes; axis++) size *= grid.extent[axis];
  if (grid.n_axes > FG_MOST_AXES || size != grid.size) shim_damaged("grid");
  return grid;
}

SEXP shim_short_moves(fg_env *env, SEXP args) {
  const fg_sparse design = shim_sparse(args, "design");
  const int32_t d = design.n_columns;
  const fg_sparse kept = shim_moves(args, "kept", d);
  fg_pool candidates = fg_pool_new(env, d, shim_reals(args, "weights", d));
  if (shim_field(args, "grid") != R_NilValue) {
    const fg_grid grid = read_grid(shim_field(args, "grid"), d);
    fg_add_cubes(&candidates, env, &design, &grid);
  }
  const fg_sparse moves = fg_sieve(env, &candidates, &kept);
  return shim_new_sparse(&moves);
}

SEXP shim_starts(fg_env *env, SEXP args) {
  const fg_fiber fiber = shim_fiber(args, "cells");
  const fg_sparse moves = shim_moves(args, "moves", fiber.n_cells);
  const int32_t *origin = shim_ints(args, "origin", fiber.n_cells, -INT32_MAX, INT32_MAX);
  const int32_t wanted = shim_int(args, "wanted", 1, 64);
  int32_t *starts = FG_NEW(env, (int64_t)wanted * fiber.n_cells, int32_t);
  const int32_t found = fg_find_starts(starts, env, &fiber, &moves, origin, wanted);
  SEXP out = PROTECT(Rf_allocVector(VECSXP, found));
  for (int32_t k = 0; k < found; k++)
    shim_set_copy(out, k, starts + (int64_t)k * fiber.n_cells, fiber.n_cells);
  UNPROTECT(1);
  return out;
}
