/* The maximum-entropy fit of Barvinok and Hartigan (2010): independent geometric counts, cut off at
 * their bounds, whose expected totals are the fiber's. All its points then have the same chance. */
#ifndef FG_ENTROPY_H
#define FG_ENTROPY_H

#include "fiber/fiber.h"

typedef struct {
  double mean, variance;
} fg_moments;

typedef struct {
  double *tilts; /* of each total; the log odds of a cell's next count are the design' times them */
  fg_moments *cells;
} fg_entropy_fit;

/* The fit is as close as the `work` allows. */
fg_entropy_fit fg_fit_entropy(fg_env *env, double work, const fg_fiber *fiber);

#endif
