#include "r/shim.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void shim_eval(SEXP call) {
  PROTECT(call);
  Rf_eval(call, R_FindNamespace(PROTECT(Rf_mkString("fibergof"))));
  UNPROTECT(2);
}

static _Noreturn void raise_fault(fg_fault fault, const char *message) {
  static const char *const kinds[] = {"limit", "format", "model"};
  SEXP kind = PROTECT(Rf_mkString(kinds[fault]));
  SEXP text = PROTECT(Rf_mkString(message));
  shim_eval(Rf_lang3(Rf_install("abort"), kind, text));
  UNPROTECT(2);
  Rf_error("%s", message);
}

void shim_poll(double share_done) {
  R_CheckUserInterrupt();
  SEXP share = PROTECT(Rf_ScalarReal(share_done));
  shim_eval(Rf_lang2(Rf_install("show_progress"), share));
  UNPROTECT(1);
}

typedef struct {
  fg_env env;
  fg_shim *shim;
  SEXP args;
} shim_call;

static SEXP call_shim(void *data) {
  shim_call *call = data;
  return call->shim(&call->env, call->args);
}

static void clear_shim(void *data) { fg_env_clear(&((shim_call *)data)->env); }

SEXP shim_run(fg_shim *shim, SEXP args) {
  R_CheckUserInterrupt();
  shim_call call = {{.fail = raise_fault, .poll = shim_poll}, shim, args};
  return R_ExecWithCleanup(call_shim, &call, clear_shim, &call);
}

_Noreturn void shim_damaged(const char *field) {
  char message[200];
  (void)snprintf(message, sizeof message,
                 "The object is damaged: its `%s` is missing or invalid. Build it again.", field);
  raise_fault(FG_FAULT_FORMAT, message);
}

SEXP shim_field(SEXP list, const char *name) {
  if (TYPEOF(list) != VECSXP) shim_damaged(name);
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  if (TYPEOF(names) != STRSXP) return R_NilValue;
  const SEXP *labels = STRING_PTR_RO(names);
  for (R_xlen_t k = 0, n = XLENGTH(names); k < n; k++) {
    const char *label = CHAR(labels[k]);
    if (*label == *name && strcmp(label, name) == 0) return VECTOR_ELT(list, k);
  }
  return R_NilValue;
}

SEXP shim_typed(SEXP list, const char *name, SEXPTYPE type, R_xlen_t length) {
  SEXP value = shim_field(list, name);
  if ((SEXPTYPE)TYPEOF(value) != type || (length != ANY_LENGTH && Rf_xlength(value) != length))
    shim_damaged(name);
  return value;
}

const int32_t *shim_ints(SEXP list, const char *name, R_xlen_t length, int32_t low, int32_t high) {
  SEXP value = shim_typed(list, name, INTSXP, length);
  const int32_t *ints = INTEGER(value);
  for (R_xlen_t k = Rf_xlength(value); k-- > 0;)
    if (ints[k] < low || ints[k] > high) shim_damaged(name);
  return ints;
}

const double *shim_reals(SEXP list, const char *name, R_xlen_t length) {
  SEXP value = shim_typed(list, name, REALSXP, length);
  const double *reals = REAL(value);
  for (R_xlen_t k = Rf_xlength(value); k-- > 0;)
    if (!isfinite(reals[k])) shim_damaged(name);
  return reals;
}

int32_t shim_length(SEXP list, const char *name) {
  const R_xlen_t length = Rf_xlength(shim_field(list, name));
  if (length >= INT32_MAX) shim_damaged(name);
  return (int32_t)length;
}

double shim_number(SEXP list, const char *name, double low, double high) {
  SEXP value = shim_field(list, name);
  if (!Rf_isNumeric(value) || Rf_xlength(value) != 1) shim_damaged(name);
  const double number = Rf_asReal(value);
  if (!(number >= low && number <= high)) shim_damaged(name);
  return number;
}

int32_t shim_int(SEXP list, const char *name, int32_t low, int32_t high) {
  return (int32_t)shim_number(list, name, low, high);
}

bool shim_flag(SEXP list, const char *name) { return shim_int(list, name, 0, 1) != 0; }

const char *shim_string(SEXP list, const char *name) {
  return CHAR(STRING_ELT(shim_typed(list, name, STRSXP, 1), 0));
}

fg_rng shim_rng(SEXP list) { return fg_rng_seed((uint64_t)shim_number(list, "seed", 0, 0x1p53)); }

int32_t *shim_set_ints(SEXP list, R_xlen_t index, R_xlen_t length) {
  return INTEGER(SET_VECTOR_ELT(list, index, Rf_allocVector(INTSXP, length)));
}

double *shim_set_reals(SEXP list, R_xlen_t index, R_xlen_t length) {
  return REAL(SET_VECTOR_ELT(list, index, Rf_allocVector(REALSXP, length)));
}
