/* Statistics of a graph's structure, which need no fit. */
#ifndef FG_STRUCTURE_H
#define FG_STRUCTURE_H

#include "fiber/registry.h"
#include "graph/pairs.h"
#include "sample/sampler.h"

/* One thread's view of a state, with its workspace. */
typedef struct {
  const fg_graph *graph;
  const fg_pairs *pairs;
  const int32_t *ends;
  int32_t *degree, *other_degree, *start, *neighbours, *mark;
  uint64_t *bits; /* rows of the adjacency matrix, if it is dense */
  fg_watch *watch;
} fg_view;

typedef double fg_structure(fg_view *view);

int32_t fg_structure_count(void);
fg_statistic_info fg_structure_info(int32_t row);
/* NULL for an unknown name. Adds the workspace that the statistic needs to `view`, if given. */
fg_structure *fg_structure_named(fg_view *view, fg_env *env, const char *name);

#endif
