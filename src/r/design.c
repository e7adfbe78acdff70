#include "fiber/margins.h"
#include "r/calls.h"
#include "r/convert.h"

static fg_table_shape read_shape(SEXP args) {
  fg_table_shape shape = {.n_axes = shim_length(args, "extent"), .n_cells = 1};
  shape.extent = shim_ints(args, "extent", shape.n_axes, 1, INT32_MAX);
  for (int32_t k = 0; k < shape.n_axes; k++) {
    if ((int64_t)shape.n_cells * shape.extent[k] >= INT32_MAX) shim_damaged("extent");
    shape.n_cells *= shape.extent[k];
  }
  return shape;
}

static fg_margins read_margins(SEXP args, const fg_table_shape *shape) {
  fg_margins margins = {.count = shim_length(args, "sizes")};
  margins.sizes = shim_ints(args, "sizes", margins.count, 0, shape->n_axes);
  R_xlen_t n_spanned = 0;
  for (int32_t m = 0; m < margins.count; m++) n_spanned += margins.sizes[m];
  margins.axes = shim_ints(args, "axes", n_spanned, 0, shape->n_axes - 1);
  /* With no axis twice in a margin, there are no more totals than entries. */
  if ((int64_t)shape->n_cells * margins.count >= INT32_MAX) shim_damaged("sizes");
  const int32_t *axes = margins.axes;
  for (int32_t m = 0; m < margins.count; axes += margins.sizes[m++])
    for (int32_t k = 1; k < margins.sizes[m]; k++)
      if (axes[k] <= axes[k - 1]) shim_damaged("axes");
  return margins;
}

/* Written straight into R's vectors, since a design can fill much of the memory. */
SEXP shim_margins_design(fg_env *env, SEXP args) {
  const fg_table_shape shape = read_shape(args);
  const fg_margins margins = read_margins(args, &shape);
  const int32_t n_entries = shape.n_cells * margins.count;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"p", "i", "x", "nrow", ""}));
  int32_t *start = shim_set_ints(out, 0, shape.n_cells + 1);
  int32_t *rows = shim_set_ints(out, 1, n_entries), *values = shim_set_ints(out, 2, n_entries);
  for (int32_t j = 0; j <= shape.n_cells; j++) start[j] = j * margins.count;
  for (int32_t e = 0; e < n_entries; e++) values[e] = 1;
  const int32_t n_rows = fg_margin_rows(rows, env, &shape, &margins);
  shim_set_copy(out, 3, &n_rows, 1);
  UNPROTECT(1);
  return out;
}

SEXP shim_has_half_level(fg_env *env, SEXP args) {
  const fg_table_shape shape = read_shape(args);
  const double *counts = shim_reals(args, "counts", shape.n_cells);
  return Rf_ScalarLogical(fg_has_half_level(env, &shape, counts));
}

SEXP shim_sparse_columns(fg_env *env, SEXP args) {
  const fg_sparse a = shim_sparse(args, "matrix");
  const fg_sparse picked = shim_columns(env, args, &a);
  return shim_new_sparse(&picked);
}
