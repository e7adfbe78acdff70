/* Quick looks at labels, which spare most tables R's regular expressions. Those take longer to
 * compile than a small table takes to test. */
#include "r/calls.h"

static bool is_printable_ascii(SEXP label) {
  for (const char *c = CHAR(label); *c; c++)
    if (*c < ' ' || *c > '~') return false;
  return true;
}

/* True only if fold_label() would change nothing but the case. */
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
    if (c != ' ') hash = (hash << 7) - hash + (uint64_t)c;
  }
  return fg_mix(hash) | 1ULL << 63;
}

/* Hashes, in a power of two of slots. Empty slots hold 0. */
typedef struct {
  size_t n_slots;
  uint64_t *slots;
} hash_set;

static hash_set new_set(fg_env *env, R_xlen_t room) {
  size_t n_slots = 1;
  while (n_slots <= 2 * (size_t)room) n_slots *= 2;
  return (hash_set){n_slots, FG_NEW(env, n_slots, uint64_t)};
}

/* The slot that holds the hash, or else the empty one that would. */
static uint64_t *slot_of(const hash_set *set, uint64_t hash) {
  size_t k = hash & (set->n_slots - 1);
  while (set->slots[k] != 0 && set->slots[k] != hash) k = (k + 1) & (set->n_slots - 1);
  return &set->slots[k];
}

static bool may_be_odd(fg_env *env, SEXP labels, const hash_set *words) {
  if (TYPEOF(labels) != STRSXP) return labels != R_NilValue;
  const hash_set seen = new_set(env, Rf_xlength(labels));
  for (R_xlen_t k = Rf_xlength(labels); k-- > 0;) {
    SEXP label = STRING_ELT(labels, k);
    if (label == NA_STRING || !is_printable_ascii(label)) return true;
    const uint64_t hash = folded_hash(CHAR(label));
    if (*slot_of(words, hash) != 0 || *slot_of(&seen, hash) != 0) return true;
    *slot_of(&seen, hash) = hash;
  }
  return false;
}

/* False only if no label is missing, or folds to another of its axis or to one of the `words`. */
SEXP shim_may_have_odd_labels(fg_env *env, SEXP args) {
  SEXP dimnames = shim_typed(args, "dimnames", VECSXP, ANY_LENGTH);
  SEXP words = shim_typed(args, "words", STRSXP, ANY_LENGTH);
  const hash_set word_set = new_set(env, Rf_xlength(words));
  for (R_xlen_t k = Rf_xlength(words); k-- > 0;) {
    const uint64_t hash = folded_hash(CHAR(STRING_ELT(words, k)));
    *slot_of(&word_set, hash) = hash;
  }
  for (R_xlen_t axis = 0; axis < Rf_xlength(dimnames); axis++)
    if (may_be_odd(env, VECTOR_ELT(dimnames, axis), &word_set)) return Rf_ScalarLogical(TRUE);
  return Rf_ScalarLogical(FALSE);
}
