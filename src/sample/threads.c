#include "sample/threads.h"

#if defined(_OPENMP) && !defined(_WIN32)
#include <omp.h>
#include <pthread.h>

static void *do_nothing(void *data) { return data; }

int32_t fg_startable_threads(fg_env *env, int32_t wanted) {
  if (wanted == 1) return 1;
  pthread_t *trials = FG_NEW(env, wanted, pthread_t);
  int32_t n = 1;
  while (n < wanted && pthread_create(&trials[n], NULL, do_nothing, NULL) == 0) n++;
  for (int32_t k = 1; k < n; k++) pthread_join(trials[k], NULL);
  return n;
}

/* GCC has had this part of OpenMP 5.0 since version 9, without claiming the whole. */
void fg_end_threads(void) {
#if _OPENMP >= 201811 || (__GNUC__ >= 9 && !defined(__clang__))
  omp_pause_resource_all(omp_pause_soft);
#endif
}
#else
int32_t fg_startable_threads(fg_env *env, int32_t wanted) {
  (void)env;
  return wanted;
}

void fg_end_threads(void) {}
#endif
