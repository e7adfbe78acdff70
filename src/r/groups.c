#include "r/calls.h"

/* rowsum() does the same by hashing, which takes seconds on millions of groups. */
SEXP shim_sum_by_group(fg_env *env, SEXP args) {
  (void)env;
  const int32_t n = shim_length(args, "values"),
                n_groups = shim_int(args, "n_groups", 0, INT32_MAX);
  const double *values = REAL(shim_typed(args, "values", REALSXP, n));
  const int32_t *group = shim_ints(args, "group", n, 1, n_groups);
  SEXP out = Rf_allocVector(REALSXP, n_groups);
  double *sums = REAL(out);
  for (int32_t g = 0; g < n_groups; g++) sums[g] = 0;
  for (int32_t k = 0; k < n; k++) sums[group[k] - 1] += values[k];
  return out;
}
