/* The exact law of one more total, or NULL if the `work` does not suffice. */
#include "exact/total_law.h"
#include "r/calls.h"
#include "r/convert.h"

SEXP shim_exact_total_law(fg_env *env, SEXP args) {
  const fg_fiber fiber = shim_fiber(args, "cells");
  if (fiber.n_cells == 0) shim_damaged("cells");
  const int32_t *scores = shim_ints(args, "scores", fiber.n_cells, -INT32_MAX, INT32_MAX);
  fg_total_law law = {0};
  if (!fg_find_total_law(&law, env, shim_number(args, "work", 0, 0x1p53), &fiber, scores))
    return R_NilValue;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"gaps", "log_masses", ""}));
  const size_t bytes = (size_t)law.count * sizeof(double);
  memcpy(shim_set_reals(out, 0, law.count), law.gaps, bytes);
  memcpy(shim_set_reals(out, 1, law.count), law.log_masses, bytes);
  UNPROTECT(1);
  return out;
}
