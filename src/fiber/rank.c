#include "fiber/rank.h"

#include "fiber/sort.h"

void fg_ranks(double *ranks, fg_env *env, const double *values, int32_t n) {
  uint64_t *keys = FG_NEW(env, n, uint64_t);
  int32_t *order = fg_sequence(env, n);
  for (int32_t k = 0; k < n; k++) keys[k] = fg_sort_key(values[k]);
  fg_sort(keys, order, env, n);
  for (int32_t first = 0, end = 0; first < n; first = end) {
    while (end < n && keys[end] == keys[first]) end++;
    for (int32_t k = first; k < end; k++) ranks[order[k]] = (first + 1.0 + end) / 2;
  }
  fg_free(env, order);
  fg_free(env, keys);
}
