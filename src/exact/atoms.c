#include "exact/atoms.h"

/* Lists this short are sorted by insertion, and longer ones dealt into buckets of about so many. */
enum { SHORT_LIST = 12, ATOMS_IN_A_BUCKET = 2, MOST_BUCKETS = 1 << 12, DEEPEST = 24 };

fg_lists fg_lists_new(fg_env *env, int32_t n_states, bool in_logs, double tolerance) {
  return (fg_lists){
      .first = FG_NEW(env, n_states + 1, int64_t), .in_logs = in_logs, .tolerance = tolerance};
}

void fg_lists_clear(const fg_lists *lists, fg_env *env) {
  void *const blocks[] = {lists->atoms, lists->own_mass, lists->first, lists->spare,
                          lists->buckets};
  for (size_t k = 0; k < sizeof blocks / sizeof *blocks; k++) fg_free(env, blocks[k]);
}

/* Inserts `n` atoms at `out`, merging those that are near. Gives the end of what it wrote. */
static fg_atom *insert_atoms(fg_atom *out, const fg_lists *lists, const fg_atom *atoms, int64_t n) {
  int64_t size = 0;
  for (int64_t k = 0; k < n; k++) {
    const fg_atom atom = atoms[k];
    int64_t at = size;
    while (at > 0 && out[at - 1].value > atom.value + lists->tolerance) at--;
    if (at > 0 && out[at - 1].value >= atom.value - lists->tolerance) {
      out[at - 1].mass = fg_plus(lists->in_logs, out[at - 1].mass, atom.mass);
      continue;
    }
    for (int64_t later = size++; later > at; later--) out[later] = out[later - 1];
    out[at] = atom;
  }
  return out + size;
}

/* For each depth of the sort. */
static int64_t bucket_room(const fg_lists *lists) {
  return fg_min(lists->spare_room / ATOMS_IN_A_BUCKET, MOST_BUCKETS) + 1;
}

/* Sorts by value and merges. `spare` has room for `n`. */
static fg_atom *sort_atoms(fg_atom *out, const fg_lists *lists, fg_atom *atoms, fg_atom *spare,
                           int64_t n, int32_t depth) {
  if (n <= SHORT_LIST || depth == DEEPEST) return insert_atoms(out, lists, atoms, n);
  double low = atoms[0].value, high = low;
  for (int64_t k = 1; k < n; k++) {
    low = atoms[k].value < low ? atoms[k].value : low;
    high = atoms[k].value > high ? atoms[k].value : high;
  }
  if (high - low <= lists->tolerance) return insert_atoms(out, lists, atoms, n);
  const int32_t n_buckets = (int32_t)fg_min(n / ATOMS_IN_A_BUCKET, MOST_BUCKETS);
  const double scale = (n_buckets - 0.5) / (high - low);
  int32_t *ends = lists->buckets + depth * bucket_room(lists);
  memset(ends, 0, (size_t)(n_buckets + 1) * sizeof(int32_t));
  for (int64_t k = 0; k < n; k++) ends[1 + (int32_t)((atoms[k].value - low) * scale)]++;
  for (int32_t b = 1; b < n_buckets; b++) ends[b] += ends[b - 1];
  for (int64_t k = 0; k < n; k++)
    spare[ends[(int32_t)((atoms[k].value - low) * scale)]++] = atoms[k];
  for (int32_t b = 0, first = 0; b < n_buckets; first = ends[b++])
    if (ends[b] > first)
      out = sort_atoms(out, lists, spare + first, atoms + first, ends[b] - first, depth + 1);
  return out;
}

void fg_lists_add(fg_lists *lists, fg_env *env, fg_atom *atoms, int64_t n, double beyond) {
  const int64_t first = lists->first[lists->n_lists];
  if (first + n + 1 > lists->room) {
    lists->room = 2 * first + n + 1;
    lists->atoms = fg_resize(env, lists->atoms, (size_t)lists->room, sizeof(fg_atom));
    lists->own_mass = fg_resize(env, lists->own_mass, (size_t)lists->room, sizeof(double));
  }
  if (n > SHORT_LIST && n > lists->spare_room) {
    lists->spare_room = n + n / 2;
    lists->spare = fg_resize(env, lists->spare, (size_t)lists->spare_room, sizeof(fg_atom));
    lists->buckets =
        fg_resize(env, lists->buckets, (size_t)(DEEPEST * bucket_room(lists)), sizeof(int32_t));
  }
  const int64_t end =
      sort_atoms(lists->atoms + first, lists, atoms, lists->spare, n, 0) - lists->atoms;
  lists->atoms[end] = (fg_atom){INFINITY, lists->own_mass[end] = beyond};
  for (int64_t k = end; k-- > first;) {
    lists->own_mass[k] = lists->atoms[k].mass;
    lists->atoms[k].mass = fg_plus(lists->in_logs, lists->own_mass[k], lists->atoms[k + 1].mass);
  }
  lists->first[++lists->n_lists] = end + 1;
}
