/* A sort that can be interrupted, which qsort() cannot. */
#ifndef FG_SORT_H
#define FG_SORT_H

#include "fiber/env.h"

/* Sorts `keys` upward and stably, and moves `tags` with them unless that is NULL. */
void fg_sort(uint64_t *keys, int32_t *tags, fg_env *env, int32_t n);

#endif
