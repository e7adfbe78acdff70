/* The checksum in saved objects. It is part of their format: never change it. */
#include "r/calls.h"

#include <math.h>
#include <string.h>

enum { MOST_DEPTH = 20 };

static uint64_t add_number(uint64_t sum, double value) {
  uint64_t bits = 1;
  if (value == 0) value = 0; /* one zero, one NaN */
  if (!isnan(value)) memcpy(&bits, &value, sizeof bits);
  return fg_mix(sum ^ bits);
}

/* Text and attributes are left out: their bytes can change with the locale that opens a file. */
static uint64_t add_object(uint64_t sum, SEXP object, int32_t depth) {
  const int type = TYPEOF(object);
  if (type != VECSXP && type != REALSXP && type != INTSXP && type != LGLSXP) return sum;
  const R_xlen_t length = Rf_xlength(object);
  sum = add_number(sum, (double)length);
  if (type == VECSXP) {
    for (R_xlen_t k = 0; k < length && depth < MOST_DEPTH; k++)
      sum = add_object(sum, VECTOR_ELT(object, k), depth + 1);
  } else if (type == REALSXP) {
    const double *reals = REAL(object);
    for (R_xlen_t k = 0; k < length; k++) sum = add_number(sum, reals[k]);
  } else {
    const int *ints = type == INTSXP ? INTEGER(object) : LOGICAL(object);
    for (R_xlen_t k = 0; k < length; k++) sum = add_number(sum, ints[k]);
  }
  return sum;
}

SEXP shim_checksum(fg_env *env, SEXP args) {
  (void)env;
  return Rf_ScalarReal((double)(add_object(0, args, 0) >> 11));
}
