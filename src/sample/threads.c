#include "sample/threads.h"

#if defined(_OPENMP) && !defined(_WIN32)
#include <pthread.h>

static void *do_nothing(void *data) { return data; }

int32_t fg_startable_threads(fg_env *env, int32_t wanted) {
  static int32_t last_team = 1; /* OpenMP keeps its last team's threads */
  if (wanted == 1) return 1;
  pthread_t *trials = FG_NEW(env, wanted, pthread_t);
  int32_t n = last_team;
  while (n < wanted && pthread_create(&trials[n], NULL, do_nothing, NULL) == 0) n++;
  for (int32_t k = last_team; k < n; k++) pthread_join(trials[k], NULL);
  return last_team = (int32_t)fg_min(n, wanted);
}
#else
int32_t fg_startable_threads(fg_env *env, int32_t wanted) {
  (void)env;
  return wanted;
}
#endif
