/* Two-way tables from tabulated binomial laws (src/sample/binomial_rows.h). */
#ifndef FG_CONSTANTS_BINOMIAL_ROWS_H
#define FG_CONSTANTS_BINOMIAL_ROWS_H

/* A law leaves out counts whose mass is below this share of the largest. Together they weigh less
 * than the last bit of a double. */
#define FG_LEAST_TABULATED_MASS 0x1p-57
/* Minus the logarithm of the mass, again below that bit, that lies beyond a law's reach. */
#define FG_TAIL_BEYOND_REACH 40.0

/* What is left of a column is provided for within so many standard deviations of its mean, and so
 * many counts more. About one in ten thousand lies beyond, and its row is drawn the slow way. */
#define FG_PROVIDED_DEVIATIONS 3.75
#define FG_PROVIDED_COUNTS 1.0

enum {
  /* The laws of one sampler have at most so many slots, which take 8 MB. */
  FG_MOST_SLOTS = 1 << 20,
  /* With more strata than this, their laws leave the cache between one draw and the next. */
  FG_MOST_TABULATED_BLOCKS = 256,
  /* With so many slots the processor's near caches overflow, and a look-up takes twice as long. */
  FG_CACHED_SLOTS = 1 << 17,
  /* So many tables take their trials in turn: one for each bit of a word. */
  FG_MOST_TABLES_AT_ONCE = 64,
  /* Large laws are kept for multiples of a power of two, up to this power. */
  FG_MOST_LAW_SHIFT = 7
};

/* Work to look up a count, to judge a trial row, and to keep one of its cells. */
#define FG_WORK_OF_LOOK_UP 1.6
#define FG_WORK_OF_TRIAL 3.0
#define FG_WORK_OF_KEPT_CELL 1.0
/* Work to prepare a slot, a cell, and a row with its weights. */
#define FG_WORK_TO_PREPARE_SLOT 6.0
#define FG_WORK_TO_PREPARE_CELL 200.0
#define FG_WORK_TO_PREPARE_ROW 2000.0

#endif
