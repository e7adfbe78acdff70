/* Designs are written straight into R's vectors, since they can fill much of the memory. */
#include "fiber/margins.h"
#include "r/calls.h"
#include "r/convert.h"

typedef struct {
  int32_t *start, *index, *value, *n_rows;
} sparse_fields;

/* Gives an unprotected sparse matrix, whose fields the caller fills. */
static SEXP new_sparse(sparse_fields *fields, int32_t n_columns, int64_t n_entries) {
  if (n_entries >= INT32_MAX) shim_damaged("design");
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"p", "i", "x", "nrow", ""}));
  fields->start = shim_set_ints(out, 0, (R_xlen_t)n_columns + 1);
  fields->index = shim_set_ints(out, 1, (R_xlen_t)n_entries);
  fields->value = shim_set_ints(out, 2, (R_xlen_t)n_entries);
  fields->n_rows = shim_set_ints(out, 3, 1);
  UNPROTECT(1);
  return out;
}

static fg_margins read_margins(SEXP args) {
  fg_margins margins = {.n_axes = shim_length(args, "extent"),
                        .n_margins = shim_length(args, "sizes")};
  margins.extent = shim_ints(args, "extent", margins.n_axes, 1, INT32_MAX);
  margins.sizes = shim_ints(args, "sizes", margins.n_margins, 0, margins.n_axes);
  int64_t n_spanned = 0;
  for (int32_t m = 0; m < margins.n_margins; m++) n_spanned += margins.sizes[m];
  margins.axes = shim_ints(args, "axes", (R_xlen_t)n_spanned, 0, margins.n_axes - 1);

  double n_cells = 1, n_totals = 0;
  for (int32_t k = 0; k < margins.n_axes; k++) n_cells *= margins.extent[k];
  const int32_t *axis = margins.axes;
  for (int32_t m = 0; m < margins.n_margins; m++) {
    double n_levels = 1;
    for (int32_t k = 0; k < margins.sizes[m]; k++) n_levels *= margins.extent[*axis++];
    n_totals += n_levels;
  }
  if (n_cells >= INT32_MAX || n_totals >= INT32_MAX) shim_damaged("extent");
  margins.n_cells = (int32_t)n_cells;
  return margins;
}

SEXP shim_margins_design(fg_env *env, SEXP args) {
  const fg_margins margins = read_margins(args);
  const int64_t n_entries = (int64_t)margins.n_cells * margins.n_margins;
  sparse_fields design;
  SEXP out = PROTECT(new_sparse(&design, margins.n_cells, n_entries));
  for (int32_t j = 0; j <= margins.n_cells; j++) design.start[j] = j * margins.n_margins;
  for (int64_t e = 0; e < n_entries; e++) design.value[e] = 1;
  *design.n_rows = fg_margin_rows(design.index, env, &margins);
  UNPROTECT(1);
  return out;
}

/* `columns` counts from 1. */
SEXP shim_sparse_columns(fg_env *env, SEXP args) {
  const fg_sparse a = shim_sparse(args, "matrix");
  const int32_t n = shim_length(args, "columns");
  const int32_t *columns = shim_ints(args, "columns", n, 1, a.n_columns);
  int64_t n_entries = 0;
  for (int32_t k = 0; k < n; k++) n_entries += fg_column(&a, columns[k] - 1).size;
  sparse_fields picked;
  SEXP out = PROTECT(new_sparse(&picked, n, n_entries));
  *picked.n_rows = a.n_rows;
  picked.start[0] = 0;
  for (int32_t k = 0, at = 0; k < n; k++) {
    const fg_vector column = fg_column(&a, columns[k] - 1);
    for (int32_t e = 0; e < column.size; e++, at++) {
      picked.index[at] = column.index[e];
      picked.value[at] = column.value[e];
    }
    picked.start[k + 1] = at;
    fg_spend(env, column.size);
  }
  UNPROTECT(1);
  return out;
}
