/* Quick looks at labels, which spare most tables R's regular expressions. Those take longer to
 * compile than a small table takes to test. */
#include "r/calls.h"

static bool is_printable_ascii(SEXP label) {
  for (const char *c = CHAR(label); *c; c++)
    if (*c < ' ' || *c > '~') return false;
  return true;
}

/* Whether fold_label() would change nothing but the case. */
SEXP shim_are_plain_labels(fg_env *env, SEXP args) {
  (void)env;
  SEXP labels = shim_typed(args, "labels", STRSXP, ANY_LENGTH);
  for (R_xlen_t k = Rf_xlength(labels); k-- > 0;) {
    SEXP label = STRING_ELT(labels, k);
    if (!is_printable_ascii(label) || strpbrk(CHAR(label), " .")) return Rf_ScalarLogical(FALSE);
  }
  return Rf_ScalarLogical(TRUE);
}

/* Never 0. ASCII labels that fold_label() makes equal have the same hash. */
static uint64_t folded_hash(const char *label) {
  size_t length = strlen(label);
  while (length > 0 && (label[length - 1] == '.' || label[length - 1] == ' ')) length--;
  uint64_t hash = 1;
  for (size_t k = 0; k < length; k++) {
    const int c = label[k] >= 'A' && label[k] <= 'Z' ? label[k] - 'A' + 'a' : label[k];
    if (c != ' ') hash = fg_mix(hash + (uint64_t)c);
  }
  return hash ? hash : 1;
}

/* False if the hash was in the set already. Empty slots hold 0. */
static bool add_hash(uint64_t *slots, size_t n_slots, uint64_t hash) {
  size_t k = hash % n_slots;
  for (; slots[k] != 0; k = (k + 1) % n_slots)
    if (slots[k] == hash) return false;
  slots[k] = hash;
  return true;
}

static bool is_odd_axis(fg_env *env, SEXP labels, SEXP words) {
  const size_t n_slots = 2 * (size_t)(Rf_xlength(labels) + Rf_xlength(words)) + 1;
  uint64_t *slots = FG_NEW(env, n_slots, uint64_t);
  for (R_xlen_t k = Rf_xlength(words); k-- > 0;)
    add_hash(slots, n_slots, folded_hash(CHAR(STRING_ELT(words, k))));
  for (R_xlen_t k = Rf_xlength(labels); k-- > 0;) {
    SEXP label = STRING_ELT(labels, k);
    if (label == NA_STRING || !is_printable_ascii(label)) return true;
    if (!add_hash(slots, n_slots, folded_hash(CHAR(label)))) return true;
  }
  return false;
}

/* False only if no label is missing, or folds to another of its axis or to one of the `words`. */
SEXP shim_may_have_odd_labels(fg_env *env, SEXP args) {
  SEXP dimnames = shim_typed(args, "dimnames", VECSXP, ANY_LENGTH);
  SEXP words = shim_typed(args, "words", STRSXP, ANY_LENGTH);
  for (R_xlen_t axis = 0; axis < Rf_xlength(dimnames); axis++) {
    SEXP labels = VECTOR_ELT(dimnames, axis);
    if (labels == R_NilValue) continue;
    if (TYPEOF(labels) != STRSXP || is_odd_axis(env, labels, words)) return Rf_ScalarLogical(TRUE);
  }
  return Rf_ScalarLogical(FALSE);
}
