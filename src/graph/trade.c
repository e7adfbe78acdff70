#include "graph/trade.h"

#include "constants/curveballs.h"
#include "fiber/vector.h"
#include "graph/view.h"

/* list_places() writes so many places of a word whether it has them or not. Few words of a sparse
 * line have more, and a wrong guess at a branch costs more than the spare entries. */
enum { LISTED_AT_ONCE = 4 };

fg_trade_space fg_trade_space_new(fg_env *env, int32_t most_places) {
  const int64_t n_words = fg_words_for(most_places);
  return (fg_trade_space){FG_NEW(env, n_words, uint64_t), FG_NEW(env, n_words, uint64_t),
                          FG_NEW(env, (int64_t)most_places + LISTED_AT_ONCE, uint32_t)};
}

/* Clears the lowest bit and gives its place, which means nothing if there was none. */
FG_ALWAYS_INLINE uint32_t take_lowest(uint64_t *bits) {
  const uint32_t place = (uint32_t)__builtin_ctzll(*bits | 1ULL << 63);
  *bits &= *bits - 1;
  return place;
}

/* Gives the number of places. Spare entries may follow them. */
FG_ALWAYS_INLINE uint32_t list_places(uint32_t *list, const uint64_t *words, int32_t n_words) {
  uint32_t n = 0;
  for (int32_t k = 0; k < n_words; k++) {
    uint64_t left = words[k];
    const uint32_t first = 64 * (uint32_t)k;
    uint32_t *next = list + n;
    n += (uint32_t)fg_count_bits(left);
    do {
      *next++ = first + take_lowest(&left);
      *next++ = first + take_lowest(&left);
      *next++ = first + take_lowest(&left);
      *next++ = first + take_lowest(&left);
    } while (left != 0);
  }
  return n;
}

/* The first steps of Fisher and Yates's shuffle. `taken` must be empty. */
FG_ALWAYS_INLINE void take_from_list(const fg_trade_space *space, int32_t n_words, uint32_t wanted,
                                     fg_rng *rng) {
  uint32_t *list = space->list, n = list_places(list, space->pool, n_words);
  for (; wanted > 0; wanted--) {
    const uint32_t at = (uint32_t)fg_rng_below(rng, (int32_t)n), place = list[at];
    list[at] = list[--n];
    fg_set_bit(space->taken, place);
  }
}

/* Takes each place of the pool with about the right chance, and then adds or drops random ones
 * until the number is right. No place is favoured, so all subsets of that size are equally likely.
 */
FG_ALWAYS_INLINE void take_by_masks(const fg_trade_space *space, int32_t n_places, int64_t wanted,
                                    int64_t n_pooled, fg_rng *rng) {
  const int64_t chance = (wanted << FG_MASK_DIGITS) / n_pooled;
  for (int32_t k = 0; k < fg_words_for(n_places); k++) {
    uint64_t mask = 0;
    for (int32_t digit = 0; digit < FG_MASK_DIGITS; digit++) {
      const uint64_t bits = fg_rng_next(rng);
      mask = (mask & bits) | ((mask | bits) & -(uint64_t)(chance >> digit & 1));
    }
    space->taken[k] = mask & space->pool[k];
    wanted -= fg_count_bits(space->taken[k]);
  }
  const uint64_t adding = -(uint64_t)(wanted > 0);
  for (int64_t left = wanted > 0 ? wanted : -wanted; left > 0;) {
    const uint32_t place = (uint32_t)fg_rng_below(rng, n_places), k = place / 64;
    const uint64_t changes = (space->taken[k] ^ (space->pool[k] & adding)) >> (place % 64) & 1;
    space->taken[k] ^= changes << (place % 64);
    left -= (int64_t)changes;
  }
}

FG_ALWAYS_INLINE int64_t trade_loop(uint64_t *one, uint64_t *other, int32_t n_places,
                                    const fg_trade_space *space, fg_rng *shared) {
  const int32_t n_words = (int32_t)fg_words_for(n_places);
  const int64_t work = FG_TRADE_WORK + FG_TRADED_WORD_WORK * (int64_t)n_words;
  int64_t n_pooled = 0, from_one = 0;
  for (int32_t k = 0; k < n_words; k++) {
    const uint64_t own = one[k], pool = own ^ other[k];
    space->pool[k] = pool;
    space->taken[k] = 0;
    n_pooled += fg_count_bits(pool);
    from_one += fg_count_bits(pool & own);
  }
  const int64_t fewer = fg_min(from_one, n_pooled - from_one);
  if (fewer == 0) return work;
  const bool by_masks =
      fewer >= fg_max(FG_LEAST_MASKED_MEMBERS, FG_MASKED_MEMBERS_IN_A_WORD * (int64_t)n_words);
  fg_rng rng = *shared;
  if (by_masks)
    take_by_masks(space, n_places, fewer, n_pooled, &rng);
  else
    take_from_list(space, n_words, (uint32_t)fewer, &rng);
  *shared = rng;
  uint64_t *taker = from_one == fewer ? one : other, *rest = from_one == fewer ? other : one;
  const uint64_t *pool = space->pool, *taken = space->taken;
  FG_SIMD
  for (int32_t k = 0; k < n_words; k++) {
    const uint64_t line = (taker[k] & ~pool[k]) | taken[k];
    taker[k] = line;
    rest[k] = line ^ pool[k];
  }
  return work +
         (by_masks ? FG_MASKED_WORD_WORK * (int64_t)n_words : FG_LISTED_PLACE_WORK * n_pooled);
}

FG_DISPATCH(int64_t, trade,
            (uint64_t * one, uint64_t *other, int32_t n_places, const fg_trade_space *space,
             fg_rng *rng),
            (one, other, n_places, space, rng))

int64_t fg_trade(uint64_t *one, uint64_t *other, int32_t n_places, const fg_trade_space *space,
                 fg_rng *rng) {
  return trade(one, other, n_places, space, rng);
}
