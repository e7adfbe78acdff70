/* The link test of `configure`. */
#ifdef FG_FLINT_NEEDS_NORETURN
#include <stdnoreturn.h>
#endif

#include <flint/flint.h>
#include <flint/fmpz_mat.h>

#if __FLINT_RELEASE < 20900
#error "FLINT 2.9 or later is needed"
#endif

int main(void) {
  fmpz_mat_t matrix;
  fmpz_mat_init(matrix, 1, 1);
  fmpz_mat_clear(matrix);
  return 0;
}
