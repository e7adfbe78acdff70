#include "fiber/factorial.h"

double fg_log_factorials[FG_TABULATED];

void fg_factorial_init(void) {
  for (int32_t n = 0; n < FG_TABULATED; n++) fg_log_factorials[n] = lgamma(n + 1.0);
}
