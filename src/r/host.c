#include "r/host.h"

#include <setjmp.h>
#include <string.h>

typedef struct {
  const r_host *host;
  const int32_t *states;
  int32_t n_states;
  double *statistics, share_done;
  uint64_t seed;
} request;

static SEXP run_tick(void *data) {
  shim_poll(((const request *)data)->share_done);
  return R_NilValue;
}

static SEXP run_callback(void *data) {
  const request *asked = data;
  const r_host *host = asked->host;
  const R_xlen_t n_numbers = (R_xlen_t)asked->n_states * host->state_size;
  const R_xlen_t n_values = (R_xlen_t)asked->n_states * host->host.n_statistics;
  SEXP states = PROTECT(Rf_allocVector(INTSXP, n_numbers));
  if (n_numbers > 0) memcpy(INTEGER(states), asked->states, (size_t)n_numbers * sizeof(int32_t));
  SEXP n = PROTECT(Rf_ScalarInteger(asked->n_states));
  SEXP values = Rf_eval(PROTECT(Rf_lang3(host->callback, states, n)), R_GlobalEnv);
  UNPROTECT(3);
  if (TYPEOF(values) != REALSXP || Rf_xlength(values) != n_values) shim_damaged("callback");
  memcpy(asked->statistics, REAL(values), (size_t)n_values * sizeof(double));
  return R_NilValue;
}

static SEXP run_reseed(void *data) {
  SEXP seed = PROTECT(Rf_ScalarInteger((int)(((const request *)data)->seed % INT32_MAX)));
  shim_eval(Rf_lang2(Rf_install("seed_statistics"), seed));
  UNPROTECT(1);
  return R_NilValue;
}

static void catch_jump(void *buffer, Rboolean jumping) {
  if (jumping) longjmp(*(jmp_buf *)buffer, 1);
}

static bool guarded(SEXP (*body)(void *), request *asked) {
  jmp_buf buffer;
  if (setjmp(buffer)) return false;
  R_UnwindProtect(body, asked, catch_jump, &buffer, asked->host->continuation);
  return true;
}

static bool tick(void *data, double share_done) {
  return guarded(run_tick, &(request){.host = data, .share_done = share_done});
}

static bool measure(double *statistics, void *data, const int32_t *states, int32_t n) {
  return guarded(
      run_callback,
      &(request){.host = data, .states = states, .n_states = n, .statistics = statistics});
}

static bool reseed(void *data, uint64_t seed) {
  return guarded(run_reseed, &(request){.host = data, .seed = seed});
}

static void abandon(void *data) { R_ContinueUnwind(((const r_host *)data)->continuation); }

void host_start(r_host *out, SEXP args, int32_t state_size) {
  out->callback = shim_field(args, "callback");
  out->state_size = state_size;
  out->host = (fg_host){
      .data = out, .tick = tick, .measure = measure, .reseed = reseed, .abandon = abandon};
  if (Rf_isFunction(out->callback)) {
    out->host.n_statistics = shim_int(args, "n_callback", 1, INT32_MAX / 2);
    out->host.batch = shim_int(args, "callback_batch", 1, INT32_MAX);
  }
  out->continuation = PROTECT(R_MakeUnwindCont());
}

void host_finish(const r_host *host, bool completed) {
  if (!completed) R_ContinueUnwind(host->continuation);
  UNPROTECT(1);
}
