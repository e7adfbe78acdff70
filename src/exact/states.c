#include "exact/states.h"

enum { FIRST_ROOM = 64 };

fg_states fg_states_new(fg_env *env, int32_t width) {
  return (fg_states){width, 0, FIRST_ROOM, FG_NEW(env, FIRST_ROOM * width, int32_t),
                     FG_NEW(env, 2 * FIRST_ROOM, int32_t)};
}

void fg_states_grow(fg_states *set, fg_env *env) {
  if (set->room > INT32_MAX / 4) fg_fail(env, FG_FAULT_LIMIT, "The recursion has too many states.");
  set->room *= 2;
  set->states =
      fg_resize(env, set->states, (size_t)set->room * (size_t)set->width, sizeof(int32_t));
  fg_free(env, set->table);
  set->table = FG_NEW(env, 2 * set->room, int32_t);
  for (int32_t k = 0; k < set->count; k++) {
    uint32_t at = fg_state_place(set, fg_state_at(set, k));
    while (set->table[at] != 0) at = (at + 1) & (2 * (uint32_t)set->room - 1);
    set->table[at] = k + 1;
  }
}

void fg_states_clear(const fg_states *set, fg_env *env) {
  fg_free(env, set->states);
  fg_free(env, set->table);
}
