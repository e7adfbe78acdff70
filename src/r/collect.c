/* Gathers the `values` of a run, which belong to some `rows` of a sample. */
#include "sample/collect.h"
#include "r/calls.h"

static SEXP read_matrix(SEXP args, const char *name) {
  SEXP matrix = shim_typed(args, name, REALSXP, ANY_LENGTH);
  if (!Rf_isMatrix(matrix)) shim_damaged(name);
  return matrix;
}

static fg_run_column column_of(SEXP values, int32_t column, const int32_t *rows) {
  const int32_t n = Rf_nrows(values);
  return (fg_run_column){REAL(values) + (int64_t)(column - 1) * n, rows, n};
}

/* Changes `kept` in place, since a copy for each run would cost more than the run. */
SEXP shim_keep_rows(fg_env *env, SEXP args) {
  (void)env;
  SEXP values = read_matrix(args, "values"), kept = read_matrix(args, "kept");
  const int32_t n_kept = Rf_nrows(kept), n_columns = Rf_ncols(kept);
  const int32_t *rows = shim_ints(args, "rows", Rf_nrows(values), 1, INT32_MAX);
  const int32_t *columns = shim_ints(args, "columns", n_columns, 1, Rf_ncols(values));
  const int32_t stride = shim_int(args, "stride", 1, INT32_MAX);
  for (int32_t k = 0; k < n_columns; k++) {
    const fg_run_column column = column_of(values, columns[k], rows);
    fg_keep_rows(REAL(kept) + (int64_t)k * n_kept, n_kept, stride, &column);
  }
  return R_NilValue;
}

SEXP shim_bin_values(fg_env *env, SEXP args) {
  (void)env;
  SEXP values = read_matrix(args, "values");
  const int32_t n = Rf_nrows(values), n_bounds = shim_length(args, "bounds");
  const double *bounds = REAL(shim_typed(args, "bounds", REALSXP, n_bounds));
  const bool has_rows = shim_field(args, "rows") != R_NilValue;
  const int32_t *rows = has_rows ? INTEGER(shim_typed(args, "rows", INTSXP, n)) : NULL;
  const int32_t last_row = has_rows ? shim_int(args, "last_row", 0, INT32_MAX) : 0;
  const double *weights =
      shim_field(args, "weights") == R_NilValue ? NULL : shim_reals(args, "weights", n);
  const fg_run_column column =
      column_of(values, shim_int(args, "column", 1, Rf_ncols(values)), rows);
  SEXP out = Rf_allocVector(REALSXP, n_bounds + (R_xlen_t)1);
  memset(REAL(out), 0, ((size_t)n_bounds + 1) * sizeof(double));
  fg_add_to_bins(REAL(out), bounds, n_bounds, &column, weights, last_row);
  return out;
}
