#include "r/calls.h"
#include "r/engine.h"
#include "r/host.h"

#include <string.h>

fg_sampler shim_engine(fg_env *env, SEXP engine) {
  const char *kind = shim_string(engine, "kind");
#define TRY_ENGINE(name)                                                                           \
  if (strcmp(kind, #name) == 0) return engine_##name(env, engine);
  FG_ENGINES(TRY_ENGINE)
  shim_damaged("kind");
}

const int32_t **shim_states(fg_env *env, SEXP args, const char *name, const fg_sampler *sampler) {
  SEXP list = shim_typed(args, name, VECSXP, ANY_LENGTH);
  const int32_t **starts = FG_NEW(env, Rf_xlength(list), const int32_t *);
  for (R_xlen_t k = 0; k < Rf_xlength(list); k++) {
    SEXP start = VECTOR_ELT(list, k);
    if (TYPEOF(start) != INTSXP || Rf_xlength(start) != sampler->state_size ||
        !sampler->accepts(sampler->plan, INTEGER(start)))
      shim_damaged(name);
    starts[k] = INTEGER(start);
  }
  return starts;
}

SEXP shim_run_arms(fg_env *env, SEXP args) {
  const fg_sampler sampler = shim_engine(env, shim_field(args, "engine"));
  const int32_t **starts = shim_states(env, args, "starts", &sampler);
  const int32_t n_arms = shim_length(args, "lengths");
  const int32_t *lengths = shim_ints(args, "lengths", n_arms, 0, INT32_MAX);
  const int32_t *from = shim_ints(args, "from", n_arms, 1, shim_length(args, "starts"));
  const double *seeds = shim_reals(args, "seeds", n_arms);
  const bool has_places = shim_field(args, "places") != R_NilValue;
  const double *places = has_places ? shim_reals(args, "places", n_arms) : NULL;
  fg_arm *arms = FG_NEW(env, n_arms, fg_arm);
  R_xlen_t n_draws = 0;
  for (int32_t a = 0; a < n_arms; a++) {
    const double place = places ? places[a] : 0;
    if (!(place >= -0x1p53 && place <= 0x1p53)) shim_damaged("places");
    arms[a] = (fg_arm){starts[from[a] - 1], lengths[a], (uint64_t)seeds[a], (int64_t)place};
    n_draws += lengths[a];
  }
  if (n_draws > INT32_MAX) shim_damaged("lengths");
  const int64_t thin = (int64_t)shim_number(args, "thin", 0, 0x1p53);
  const int32_t n_threads = shim_int(args, "threads", 1, 1024);

  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"values", "draws", "ends", "work", ""}));
  r_host host;
  host_start(&host, args, sampler.state_size);
  const int32_t n_columns = sampler.n_statistics + host.host.n_statistics;
  fg_draws draws = {
      .statistics = REAL(SET_VECTOR_ELT(out, 0, Rf_allocMatrix(REALSXP, (int)n_draws, n_columns)))};
  if (shim_flag(args, "keep_draws"))
    draws.draws = shim_set_ints(out, 1, n_draws * sampler.state_size);
  if (shim_flag(args, "keep_ends"))
    draws.ends = shim_set_ints(out, 2, (R_xlen_t)n_arms * sampler.state_size);
  host_finish(&host, fg_run_arms(&draws, env, &sampler, arms, n_arms, thin, n_threads, &host.host));
  *shim_set_reals(out, 3, 1) = draws.work;
  UNPROTECT(1);
  return out;
}
