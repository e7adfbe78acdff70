/* Sets held as the bits of words. */
#ifndef FG_BITS_H
#define FG_BITS_H

#include <stdint.h>

/* Compilers make this one instruction where there is one; the builtin is a slow call elsewhere. */
static inline int64_t fg_count_bits(uint64_t x) {
  x -= (x >> 1) & 0x5555555555555555ULL;
  x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
  return (int64_t)((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fULL) * 0x0101010101010101ULL) >> 56);
}

#endif
