/* Radix sort, from the least significant byte. */
#include "fiber/sort.h"

enum { DIGITS = 256, BLOCK = 1 << 16 };

typedef struct {
  uint64_t *keys;
  int32_t *tags;
} items;

static void sort_by_byte(items out, fg_env *env, items in, int32_t n, int32_t shift) {
  int32_t next[DIGITS + 1] = {0};
  for (int32_t k = 0; k < n; k++) next[(in.keys[k] >> shift) % DIGITS + 1]++;
  for (int32_t digit = 1; digit < DIGITS; digit++) next[digit] += next[digit - 1];
  for (int32_t k = 0; k < n; k++) {
    const int32_t at = next[(in.keys[k] >> shift) % DIGITS]++;
    out.keys[at] = in.keys[k];
    if (in.tags) out.tags[at] = in.tags[k];
    if (k % BLOCK == BLOCK - 1) fg_spend(env, 10 * (int64_t)BLOCK);
  }
}

void fg_sort(uint64_t *keys, int32_t *tags, fg_env *env, int32_t n) {
  const items own = {keys, tags};
  const items spare = {FG_NEW(env, n, uint64_t), tags ? FG_NEW(env, n, int32_t) : NULL};
  for (int32_t shift = 0; shift < 64; shift += 16) {
    sort_by_byte(spare, env, own, n, shift);
    sort_by_byte(own, env, spare, n, shift + 8);
  }
  fg_free(env, spare.keys);
  fg_free(env, spare.tags);
}
