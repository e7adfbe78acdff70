/* Finds points of a fiber by a tree of merges, with no Markov chain.
 *
 * A node lists weighted outcomes of its cells. The totals of an outcome, less the data's, are
 * hashed by a random linear map, so the fiber is the outcomes of the root whose key is 0. Two
 * devices keep lists short, and both leave every sum of weights unbiased:
 * - a pair lighter than a threshold is kept with chance weight / threshold (Fearnhead and
 *   Clifford's resampling);
 * - a node keeps one random residue of its keys' low bits, and its sibling the complementary one
 *   (Wagner's generalized birthday algorithm). */
#include <R.h>
#include <Rinternals.h>
#include <math.h>
#include <stdint.h>

__extension__ typedef unsigned __int128 key;

enum {
  KEY_BITS = 128,
  SET_BITS = 16,    /* a key's low bits count events, until a matched set's total is imposed */
  SHORTEST = 256,   /* a shorter list would add noise of its own */
  SHRINKAGE = 4,    /* an unconstrained node has ample pairs from children this much shorter */
  MOST_PROBES = 16, /* see `outcomes` */
  MOST_PASSES = 6   /* a threshold need only be roughly right */
};
static const double FULL_ENOUGH = 0.6;    /* share of its room at which a list is not refilled */
static const double LEAST_WEIGHT = 1e-13; /* of the total; sums cannot resolve lighter pairs */
static const double GOLDEN_STEP = 0.6180339887498949; /* spreads offsets most evenly */

/* `id`, `statistic` and the exact `log_odds` are differences from the data. */
typedef struct {
  key key;
  uint64_t id;
  double statistic, log_odds, weight;
} outcome;

/* Weights are in units of exp(log_scale). A probe is an imagined point, like the data but rarer,
 * and `log_miss` is minus the log of its chance to be listed, given the thresholds. */
typedef struct {
  outcome *at;
  int n;
  double log_scale, log_probe[MOST_PROBES], log_miss[MOST_PROBES];
} outcomes;

/* A unit is a matched set, or else one cell. */
typedef struct {
  const int *unit_start, *option_start, *change, *bits;
  const double *log_odds, *statistic, *entropy, *probe_odds;
  int n_probes, n_levels, shift, *units;
  double total_entropy, work;
  key *cell_key;
  uint64_t *cell_id, stream;
} tree;

static uint64_t scramble(uint64_t z) { /* the output function of SplitMix64 */
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
  return z ^ (z >> 31);
}
static uint64_t random_word(tree *t) { return scramble(t->stream += 0x9e3779b97f4a7c15u); }
static double random_share(tree *t) { return (double)(random_word(t) >> 11) * 0x1p-53; }
static key random_key(tree *t) {
  key high = random_word(t);
  return high << 64 | random_word(t);
}
static key low_bits(int n) { return n >= KEY_BITS ? ~(key)0 : ((key)1 << n) - 1; }

static void random_order(int *order, int n, tree *t) {
  for (int i = 0; i < n; i++) {
    int j = (int)(random_share(t) * (i + 1));
    order[i] = j < i ? order[j] : i;
    order[j] = i;
  }
}

/* The outcomes of a list, grouped by masked key, in random order within a group. */
typedef struct {
  int *table, *start, *member, n_groups;
  key *keys;
  double *cumulative;
  uint64_t last_slot;
} groups;

/* A slot holds its group's number from 1, or 0 if it is empty. */
static int *find_slot(const groups *g, key k) {
  uint64_t slot = scramble((uint64_t)k ^ (uint64_t)(k >> 64)) & g->last_slot;
  while (g->table[slot] && g->keys[g->table[slot]] != k) slot = (slot + 1) & g->last_slot;
  return g->table + slot;
}

static groups group_outcomes(const outcomes *b, key mask, tree *t) {
  size_t room = (size_t)b->n + 2, slots = 4;
  while (mask && slots < 2 * room) slots *= 2;
  groups g = {R_Calloc(slots, int),
              R_Calloc(room, int),
              R_Calloc(room, int),
              0,
              R_Calloc(room, key),
              R_Calloc(room, double),
              slots - 1};
  int *group = R_Calloc(room, int), *order = R_Calloc(room, int);
  for (int j = 0; j < b->n; j++) {
    int *slot = find_slot(&g, b->at[j].key & mask);
    if (!*slot) g.keys[ *slot = ++g.n_groups] = b->at[j].key & mask;
    g.start[group[j] = *slot]++;
  }
  for (int k = 1; k <= g.n_groups + 1; k++) g.start[k] += g.start[k - 1];
  random_order(order, b->n, t);
  for (int j = 0; j < b->n; j++) g.member[--g.start[group[order[j]]]] = order[j];
  for (int k = 1; k <= g.n_groups; k++) {
    double sum = 0;
    for (int j = g.start[k]; j < g.start[k + 1]; j++)
      g.cumulative[j] = sum += b->at[g.member[j]].weight;
  }
  R_Free(group);
  R_Free(order);
  return g;
}

static void free_groups(groups *g) {
  R_Free(g->table);
  R_Free(g->start);
  R_Free(g->member);
  R_Free(g->keys);
  R_Free(g->cumulative);
}

static int first_above(const double *sorted, int from, int to, double value) {
  int n = to - from;
  for (; n > 1; n -= n / 2) from += sorted[from + n / 2 - 1] <= value ? n / 2 : 0;
  return from;
}

/* Appends the partners of `a` that a comb with teeth `threshold` apart falls on. */
static void comb_partners(outcomes *out, const outcome *a, const outcomes *b, const groups *g,
                          int group, double threshold, double offset) {
  int j = g->start[group], end = g->start[group + 1];
  double step = threshold / a->weight, tooth = offset * step;
  for (; j < end && (threshold == 0 || tooth < g->cumulative[end - 1]); j++) {
    if (threshold > 0) {
      if (g->cumulative[j] <= tooth) j = first_above(g->cumulative, j, end, tooth);
      tooth += step * (floor((g->cumulative[j] - tooth) / step) + 1);
    }
    const outcome *partner = b->at + g->member[j];
    double weight = a->weight * partner->weight;
    out->at[out->n++] =
        (outcome){a->key + partner->key, a->id + partner->id, a->statistic + partner->statistic,
                  a->log_odds + partner->log_odds, weight > threshold ? weight : threshold};
  }
}

/* Fills `out` with about `size` pairs, and gives the threshold. That depends only on the heavy
 * pairs, which every pass lists, so choosing it adds no bias. */
static double list_pairs(outcomes *out, const outcomes *a, const outcomes *b, const groups *g,
                         const int *match, double total, double threshold, int size, tree *t) {
  for (int pass = 1;; pass++) {
    double offset = random_share(t), light = total;
    int n_heavy = out->n = 0;
    for (int i = 0; i < a->n; i++) {
      offset += offset < 1 - GOLDEN_STEP ? GOLDEN_STEP : GOLDEN_STEP - 1;
      if (match[i]) comb_partners(out, a->at + i, b, g, match[i], threshold, offset);
    }
    t->work += out->n;
    for (int k = 0; k < out->n; k++) {
      if (out->at[k].weight <= threshold) continue;
      n_heavy++;
      light -= out->at[k].weight;
    }
    if (threshold <= LEAST_WEIGHT * total || pass == MOST_PASSES ||
        n_heavy + light / threshold >= FULL_ENOUGH * size)
      return threshold;
    threshold = fmax(light / (size - n_heavy), LEAST_WEIGHT * total);
  }
}

/* The pairs whose keys add up to `residue` under `mask`. Frees `a` and `b`. */
static outcomes merge(outcomes a, outcomes b, key mask, key residue, int size, tree *t) {
  groups g = group_outcomes(&b, mask, t);
  int *match = R_Calloc((size_t)a.n + 1, int);
  double total = 0, n_pairs = 0;
  for (int i = 0; i < a.n; i++) {
    int k = match[i] = *find_slot(&g, (residue - a.at[i].key) & mask);
    if (!k) continue;
    total += a.at[i].weight * g.cumulative[g.start[k + 1] - 1];
    n_pairs += g.start[k + 1] - g.start[k];
  }
  t->work += a.n + b.n;
  outcomes out = {.at = R_Realloc(NULL, (size_t)fmin(n_pairs, size + a.n) + 2, outcome)};
  double threshold = n_pairs > size ? total / size : 0, log_unit = a.log_scale + b.log_scale;
  threshold = list_pairs(&out, &a, &b, &g, match, total, threshold, size, t);
  for (int k = 0; k < out.n; k++) out.at[k].weight /= total;
  out.log_scale = log_unit + (total > 0 ? log(total) : 0);
  for (int k = 0; k < t->n_probes; k++) {
    out.log_probe[k] = a.log_probe[k] + b.log_probe[k];
    out.log_miss[k] =
        fmax(a.log_miss[k] + b.log_miss[k], log(threshold) + log_unit - out.log_probe[k]);
  }
  free_groups(&g);
  R_Free(match);
  R_Free(a.at);
  R_Free(b.at);
  return out;
}

static outcomes no_cells(void) {
  outcomes out = {.at = R_Calloc(1, outcome), .n = 1};
  out.at->weight = 1;
  return out;
}

static outcomes one_cell(int cell, const tree *t) {
  int first = t->option_start[cell], n = t->option_start[cell + 1] - first;
  outcomes out = {.at = R_Calloc((size_t)n, outcome), .n = n};
  for (int k = 0; k < n; k++) {
    int change = t->change[first + k];
    double log_odds = t->log_odds[first + k];
    out.at[k] = (outcome){(key)change * t->cell_key[cell], (uint64_t)change * t->cell_id[cell],
                          t->statistic[first + k], log_odds, exp(log_odds)};
  }
  return out;
}

static int shrunk(int size) { return size / SHRINKAGE > SHORTEST ? size / SHRINKAGE : SHORTEST; }

static outcomes list_cells(int from, int to, key mask, int size, tree *t) {
  if (to - from <= 1 && !mask) return to > from ? one_cell(from, t) : no_cells();
  int middle = (from + to + 1) / 2;
  outcomes a = list_cells(from, middle, 0, shrunk(size), t);
  return merge(a, list_cells(middle, to, 0, shrunk(size), t), mask, 0, size, t);
}

static outcomes one_unit(int unit, int size, tree *t) {
  outcomes out =
      list_cells(t->unit_start[unit], t->unit_start[unit + 1], low_bits(t->shift), size, t);
  for (int k = 0; k < t->n_probes; k++)
    out.log_probe[k] = t->probe_odds[k] * t->entropy[unit] / t->total_entropy;
  return out;
}

static int split_entropy_evenly(int from, int to, const tree *t) {
  double excess = 0;
  for (int i = from; i < to; i++) excess += t->entropy[t->units[i]] / 2;
  int middle = from + 1;
  excess -= t->entropy[t->units[from]];
  while (middle < to - 1 && excess > t->entropy[t->units[middle]] / 2)
    excess -= t->entropy[t->units[middle++]];
  return middle;
}

static int bits_at(int level, const tree *t) { return level < t->n_levels ? t->bits[level] : 0; }

static outcomes list_units(int from, int to, int level, key residue, int size, tree *t) {
  int bits = bits_at(level, t), child_bits = bits_at(level + 1, t);
  key mask = bits ? low_bits(bits + t->shift) : 0;
  if (to - from == 1) {
    outcomes unit = one_unit(t->units[from], size, t);
    return bits ? merge(unit, no_cells(), mask, residue, size, t) : unit;
  }
  int middle = split_entropy_evenly(from, to, t), child_size = bits ? size : shrunk(size);
  key share = random_key(t) << t->shift;
  outcomes a = list_units(from, middle, level + 1, share, child_size, t);
  outcomes b = list_units(middle, to, level + 1, residue - share, child_size, t);
  a.log_scale += child_bits * log(2);
  for (int k = 0; k < t->n_probes; k++) a.log_miss[k] += child_bits * log(2);
  return merge(a, b, mask, residue, size, t);
}

/* Ids are drawn before the seed is set, so that a point has the same one in every replicate. */
static void hash_cells(tree *t, SEXP design, SEXP seed) {
  int n = Rf_nrows(design);
  t->cell_key = R_Calloc((size_t)n, key);
  t->cell_id = R_Calloc((size_t)n, uint64_t);
  for (int i = 0; i < n; i++) {
    t->cell_key[i] = t->shift > 0;
    t->cell_id[i] = random_word(t);
  }
  t->stream = scramble((uint64_t)Rf_asReal(seed));
  for (int j = 0; j < Rf_ncols(design); j++) {
    key multiplier = random_key(t) << t->shift;
    const int *column = INTEGER(design) + j * n;
    for (int i = 0; i < n; i++) {
      key score = (key)column[i];
      t->cell_key[i] += multiplier * score;
    }
  }
}

static SEXP report(const outcomes *points, const tree *t) {
  const char *names[] = {"id", "statistic", "log_odds", "log_weight", "log_miss", "work", ""};
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, names));
  double *field[5];
  for (int f = 0; f < 5; f++) {
    SET_VECTOR_ELT(out, f, Rf_allocVector(REALSXP, f < 4 ? points->n : t->n_probes));
    field[f] = REAL(VECTOR_ELT(out, f));
  }
  for (int k = 0; k < points->n; k++) {
    field[0][k] = (double)(points->at[k].id >> 11);
    field[1][k] = points->at[k].statistic;
    field[2][k] = points->at[k].log_odds;
    field[3][k] = log(points->at[k].weight) + points->log_scale;
  }
  for (int k = 0; k < t->n_probes; k++) field[4][k] = points->log_miss[k];
  SET_VECTOR_ELT(out, 5, Rf_ScalarReal(t->work));
  UNPROTECT(1);
  return out;
}

/* One independent replicate. `options` and `units` come from list_options() and describe_part(). */
SEXP merge_tree(SEXP design, SEXP options, SEXP units, SEXP bits, SEXP size, SEXP probe_odds,
                SEXP seed) {
  if (Rf_length(probe_odds) > MOST_PROBES) Rf_error("Too many probes.");
  int n_units = Rf_length(VECTOR_ELT(units, 1));
  tree t = {.option_start = INTEGER(VECTOR_ELT(options, 0)),
            .change = INTEGER(VECTOR_ELT(options, 1)),
            .log_odds = REAL(VECTOR_ELT(options, 2)),
            .statistic = REAL(VECTOR_ELT(options, 3)),
            .unit_start = INTEGER(VECTOR_ELT(units, 0)),
            .entropy = REAL(VECTOR_ELT(units, 1)),
            .shift = Rf_asLogical(VECTOR_ELT(units, 2)) ? SET_BITS : 0,
            .bits = INTEGER(bits),
            .n_levels = Rf_length(bits),
            .probe_odds = REAL(probe_odds),
            .n_probes = Rf_length(probe_odds),
            .units = R_Calloc((size_t)n_units, int)};
  for (int i = 0; i < n_units; i++) t.total_entropy += t.entropy[i];
  hash_cells(&t, design, seed);
  random_order(t.units, n_units, &t);
  outcomes points = list_units(0, n_units, 0, 0, Rf_asInteger(size), &t);
  SEXP out = report(&points, &t);
  R_Free(points.at);
  R_Free(t.units);
  R_Free(t.cell_key);
  R_Free(t.cell_id);
  return out;
}
