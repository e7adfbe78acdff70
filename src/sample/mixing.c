#include "sample/mixing.h"

#include <math.h>

enum { MOST_LAG = 32, BATCH = 8 };

static double sum_of_products(const double *x, const int32_t *lengths, int32_t n_chains,
                              int32_t lag) {
  double sums[4] = {0};
  for (int32_t c = 0; c < n_chains; x += lengths[c++]) {
    int32_t t = lag;
    for (; t + 4 <= lengths[c]; t += 4)
      for (int32_t k = 0; k < 4; k++) sums[k] += x[t + k] * x[t + k - lag];
    for (; t < lengths[c]; t++) sums[0] += x[t] * x[t - lag];
  }
  return sums[0] + sums[1] + sums[2] + sums[3];
}

/* Replaces each run of draws by its sum, which keeps the variance of the whole sum. */
static void batch(double *x, int32_t *lengths, int32_t n_chains) {
  const double *from = x;
  for (int32_t c = 0; c < n_chains; c++) {
    for (int32_t left = lengths[c]; left > 0; left -= BATCH) {
      double sum = 0;
      for (int32_t k = 0; k < BATCH && k < left; k++) sum += *from++;
      *x++ = sum;
    }
    lengths[c] = (lengths[c] + BATCH - 1) / BATCH;
  }
}

double fg_autocorrelation_time(fg_env *env, double *x, const int32_t *lengths, int32_t n_chains) {
  int32_t *sizes = FG_NEW(env, n_chains, int32_t);
  int64_t n = 0;
  for (int32_t c = 0; c < n_chains; c++) n += sizes[c] = lengths[c];
  double mean = 0;
  bool varies = false;
  for (int64_t t = 0; t < n; t++) {
    mean += x[t];
    varies |= x[t] != x[0];
  }
  if (!varies) return NAN;
  mean /= (double)n;
  for (int64_t t = 0; t < n; t++) x[t] -= mean;
  const double squares = sum_of_products(x, sizes, n_chains, 0);
  for (;;) {
    const double at_zero = sum_of_products(x, sizes, n_chains, 0);
    double total = -at_zero, before = INFINITY;
    for (int32_t lag = 0; lag < MOST_LAG; lag += 2) {
      const double pair = (lag == 0 ? at_zero : sum_of_products(x, sizes, n_chains, lag)) +
                          sum_of_products(x, sizes, n_chains, lag + 1);
      fg_spend(env, n);
      if (!(pair > 0)) return fmax(total / squares, 0.1);
      total += 2 * (before = fmin(pair, before));
    }
    batch(x, sizes, n_chains);
  }
}
