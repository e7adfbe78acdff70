/* Moves from the symmetry of a table: squares, cubes and hypercubes of cells with alternating
 * signs. They are drawn at random and kept if they lie in the kernel, so any model may use them. */
#ifndef FG_CUBES_H
#define FG_CUBES_H

#include "lattice/pool.h"

enum { FG_MOST_AXES = 32 };

typedef struct {
  int32_t n_axes, size;
  const int32_t *extent;
  const int32_t *cell; /* at each position, counting from 1, or 0 for none */
} fg_grid;

void fg_add_cubes(fg_pool *pool, fg_env *env, const fg_sparse *design, const fg_grid *grid);

#endif
