#include "fiber/face.h"

#include "fiber/tuning.h"
#include "lattice/kernel.h"
#include "r/calls.h"
#include "r/convert.h"

#include <Rmath.h>
#include <float.h>
#include <math.h>

static void set_reals(SEXP list, R_xlen_t index, const double *values, int32_t length) {
  double *copy = shim_set_reals(list, index, length);
  for (int32_t k = 0; k < length; k++) copy[k] = values[k];
}

static int *set_flags(SEXP list, R_xlen_t index, int32_t length) {
  return LOGICAL(SET_VECTOR_ELT(list, index, Rf_allocVector(LGLSXP, length)));
}

static const int32_t *read_flags(SEXP args, const char *name, int32_t length) {
  return LOGICAL(shim_typed(args, name, LGLSXP, length));
}

SEXP shim_face(fg_env *env, SEXP args) {
  fg_counts data = {.design = shim_sparse(args, "design")};
  const int32_t d = data.design.n_columns;
  data.counts = shim_reals(args, "counts", d);
  data.upper = REAL(shim_typed(args, "upper", REALSXP, d));
  data.offset = REAL(shim_typed(args, "offset", REALSXP, d));
  data.binomial = read_flags(args, "binomial", d);
  const bool knows_stuck = shim_field(args, "stuck") != R_NilValue;
  const fg_face face = fg_find_face(env, &data, knows_stuck ? read_flags(args, "stuck", d) : NULL);

  const char *names[] = {"free", "bounded", "bound", "mean", "variance", "side", "misfit", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  int32_t *cells = shim_set_ints(out, 0, face.n_free), *bounded = set_flags(out, 1, face.n_free);
  for (int32_t k = 0; k < face.n_free; k++) {
    cells[k] = face.free[k] + 1;
    bounded[k] = face.bounded[k];
  }
  set_reals(out, 2, face.bound, face.n_free);
  set_reals(out, 3, face.mean, face.n_free);
  set_reals(out, 4, face.variance, face.n_free);
  shim_set_copy(out, 5, face.side, face.n_free);
  set_reals(out, 6, &face.misfit, 1);
  UNPROTECT(1);
  return out;
}

/* For checking it apart from the fit. */
SEXP shim_thinned_rows(fg_env *env, SEXP args) {
  const fg_sparse design = shim_sparse(args, "design");
  const fg_sparse thinned = fg_thinned_rows(env, &design);
  return thinned.start == design.start ? shim_field(args, "design") : shim_new_sparse(&thinned);
}

/* What the totals of `point` lack of those of `counts`. */
static int64_t *gap_in_totals(fg_env *env, const fg_sparse *design, const double *counts,
                              const double *point) {
  double *shortfall = FG_NEW(env, design->n_columns, double);
  for (int32_t j = 0; j < design->n_columns; j++) shortfall[j] = counts[j] - point[j];
  const double *totals = fg_multiply_reals(env, design, shortfall);
  int64_t *gap = FG_NEW(env, design->n_rows, int64_t);
  for (int32_t i = 0; i < design->n_rows; i++) {
    if (!(fabs(totals[i]) <= FG_MOST_COUNT))
      fg_fail(env, FG_FAULT_LIMIT, "The design's entries are too large. Round the scores.");
    gap[i] = (int64_t)totals[i];
  }
  return gap;
}

/* The `mean` to so many `digits`, within its `bound`, and rounded. */
static double *near_fit(fg_env *env, SEXP args, int32_t n_cells) {
  const double *mean = shim_reals(args, "mean", n_cells),
               *bound = shim_reals(args, "bound", n_cells);
  const double digits = shim_number(args, "digits", 1, DBL_DIG);
  double *point = FG_NEW(env, n_cells, double);
  for (int32_t j = 0; j < n_cells; j++)
    point[j] = nearbyint(fmin(fprec(mean[j], digits), bound[j]));
  return point;
}

/* For the `columns` of the design: a `basis` of their kernel, an `origin` near the fit that has the
 * totals of `counts`, and which cells are `moving` under that basis. */
SEXP shim_lattice(fg_env *env, SEXP args) {
  const fg_sparse whole = shim_sparse(args, "design"), design = shim_columns(env, args, &whole);
  const int32_t d = design.n_columns;
  const double *point = near_fit(env, args, d);
  const int64_t *gap = gap_in_totals(env, &design, shim_reals(args, "counts", d), point);
  int32_t *correction = FG_NEW(env, d, int32_t);
  const fg_sparse basis = fg_kernel(correction, env, &design, gap);

  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"basis", "origin", "moving", ""}));
  SET_VECTOR_ELT(out, 0, shim_new_sparse(&basis));
  int32_t *origin = shim_set_ints(out, 1, d), *moving = set_flags(out, 2, d);
  for (int32_t j = 0; j < d; j++) {
    origin[j] =
        (int32_t)fmax(-FG_FARTHEST_ORIGIN, fmin(FG_FARTHEST_ORIGIN, point[j] + correction[j]));
    moving[j] = false;
  }
  for (int32_t e = 0; e < fg_entries(&basis); e++) moving[basis.index[e]] = true;
  UNPROTECT(1);
  return out;
}
