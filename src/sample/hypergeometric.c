#include "sample/hypergeometric.h"

#include "fiber/env.h"
#include "fiber/factorial.h"

/* A 2 x 2 table, at the mode of its first cell. */
typedef struct {
  int64_t a, b, c, d;
} square;

/* Inversion outwards from the mode, as in Patefield (1981). */
static int32_t search_from_mode(fg_rng *rng, square s) {
  const double *f = fg_log_factorials;
  const double at_mode = exp(f[s.a + s.b] + f[s.c + s.d] + f[s.a + s.c] + f[s.b + s.d] -
                             (f[s.a + s.b + s.c + s.d] + f[s.a] + f[s.b] + f[s.c] + f[s.d]));
  const double a = (double)s.a, b = (double)s.b, c = (double)s.c, d = (double)s.d;
  for (;;) { /* again only if rounding left the masses short of one */
    double left = fg_rng_unit(rng) - at_mode, above = at_mode, below = at_mode;
    if (left < 0) return (int32_t)s.a;
    for (int32_t step = 0; above + below > 0; step++) {
      const double k = step;
      above *= (b - k) * (c - k) / ((a + k + 1) * (d + k + 1));
      below *= (a - k) * (d - k) / ((b + k + 1) * (c + k + 1));
      const double after_above = left - above;
      left = after_above - below;
      if (left < 0) return (int32_t)s.a + (after_above < 0 ? step + 1 : -step - 1);
    }
  }
}

/* Stadlober's (1989) ratio of uniforms, whose cost does not grow with the counts. */
static int32_t ratio_of_uniforms(fg_rng *rng, square s, double mean, double variance) {
  const double width = 1.7155277699214135 * sqrt(variance + 0.5) + 0.8989161620588988;
  const double least = (double)(s.a - fg_min(s.a, s.d)), most = (double)(s.a + fg_min(s.b, s.c));
  for (;;) {
    const double u = 1 - fg_rng_unit(rng);
    const double place = mean + 0.5 + width * (fg_rng_unit(rng) - 0.5) / u;
    if (place < least || place >= most + 1) continue;
    const int64_t k = (int64_t)place - s.a;
    const double log_ratio =
        fg_log_factorial_ratio(s.a, s.a + k) + fg_log_factorial_ratio(s.b, s.b - k) +
        fg_log_factorial_ratio(s.c, s.c - k) + fg_log_factorial_ratio(s.d, s.d + k);
    /* The first two tests bound the logarithm from either side. */
    if (u * (4 - u) - 3 <= log_ratio || (u * (u - log_ratio) < 1 && 2 * log(u) <= log_ratio))
      return (int32_t)(s.a + k);
  }
}

int32_t fg_hypergeometric(fg_rng *rng, int32_t marked, int32_t drawn, int32_t total) {
  if (marked == 0 || drawn == 0) return 0;
  if (marked == total || drawn == total) return marked < drawn ? marked : drawn;
  const int64_t mode = (marked + 1LL) * (drawn + 1LL) / (total + 2LL);
  const square s = {mode, marked - mode, drawn - mode, mode + total - marked - drawn};
  if (total < FG_TABULATED) return search_from_mode(rng, s);
  const double share = (double)marked / total, mean = share * drawn;
  return ratio_of_uniforms(rng, s, mean, mean * (1 - share) * (total - drawn) / (total - 1.0));
}
