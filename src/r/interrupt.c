#include "r/calls.h"

/* Entering the core is all that it takes: see shim_run(). */
SEXP shim_take_interrupt(fg_env *env, SEXP args) {
  (void)env;
  (void)args;
  return R_NilValue;
}
