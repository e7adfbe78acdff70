#include "r/calls.h"
#include "sample/mixing.h"

/* Reads `n` draws in place, after `skip` others. `within` is NULL, or the range to mark. */
static fg_series read_series(SEXP args, R_xlen_t n) {
  SEXP draws = shim_typed(args, "draws", REALSXP, ANY_LENGTH);
  const R_xlen_t skip = (R_xlen_t)shim_number(args, "skip", 0, (double)(Rf_xlength(draws) - n));
  if (shim_field(args, "within") == R_NilValue) return (fg_series){.draws = REAL(draws) + skip};
  const double *within = REAL(shim_typed(args, "within", REALSXP, 2));
  return (fg_series){REAL(draws) + skip, true, within[0], within[1]};
}

SEXP shim_autocorrelation_time(fg_env *env, SEXP args) {
  const int32_t n_chains = shim_length(args, "lengths");
  const int32_t *lengths = shim_ints(args, "lengths", n_chains, 0, INT32_MAX);
  R_xlen_t n = 0;
  for (int32_t c = 0; c < n_chains; c++) n += lengths[c];
  const int32_t *sizes = NULL;
  if (shim_field(args, "batches") != R_NilValue) {
    const R_xlen_t n_batches = n;
    sizes = shim_ints(args, "batches", n_batches, 1, INT32_MAX);
    n = 0;
    for (R_xlen_t b = 0; b < n_batches; b++) n += sizes[b];
  }
  const fg_series series = read_series(args, n);
  const double time = sizes ? fg_batched_time(env, &series, sizes, lengths, n_chains)
                            : fg_autocorrelation_time(env, &series, lengths, n_chains);
  return Rf_ScalarReal(ISNAN(time) ? NA_REAL : time);
}
