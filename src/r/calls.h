/* X(name) in FG_CALLS makes shim_name() the routine C_name in R. X(kind) in FG_ENGINES makes
 * engine_kind() the reader of engines whose `kind` is that word. */
#ifndef FG_CALLS_H
#define FG_CALLS_H

#include "r/graph_calls.h"
#include "r/shim.h"

#define FG_CALLS(X) X(checksum) X(run_arms) FG_GRAPH_CALLS(X)
#define FG_ENGINES(X) FG_GRAPH_ENGINES(X)

#define DECLARE_SHIM(name) SEXP shim_##name(fg_env *env, SEXP args);
#define DECLARE_ENGINE(kind) fg_sampler engine_##kind(fg_env *env, SEXP engine);
FG_CALLS(DECLARE_SHIM)
FG_ENGINES(DECLARE_ENGINE)

#endif
