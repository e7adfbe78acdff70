#ifndef FG_R_LEARN_H
#define FG_R_LEARN_H

#include "learn/gaussian.h"
#include "r/convert.h"

/* From the field `gaussian` of a chain's engine; NULL if it has none. */
const fg_gaussian *shim_gaussian(fg_env *env, SEXP engine);

#endif
