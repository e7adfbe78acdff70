#include "r/calls.h"

/* Whether every label is printable ASCII, with no space and no closing stop. A regular expression
 * would take longer to compile than a small table takes to test. */
SEXP shim_are_plain_labels(fg_env *env, SEXP args) {
  (void)env;
  SEXP labels = shim_typed(args, "labels", STRSXP, ANY_LENGTH);
  for (R_xlen_t k = Rf_xlength(labels); k-- > 0;)
    for (const unsigned char *c = (const unsigned char *)CHAR(STRING_ELT(labels, k)); *c; c++)
      if (*c <= ' ' || *c > '~' || (*c == '.' && c[1] == '\0')) return Rf_ScalarLogical(FALSE);
  return Rf_ScalarLogical(TRUE);
}
