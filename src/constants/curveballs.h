/* Curveball trades on a 0/1 matrix. A sweep is a trade for each turn of each line. */
#ifndef FG_CONSTANTS_CURVEBALLS_H
#define FG_CONSTANTS_CURVEBALLS_H

/* A subset is drawn a word at a time if it has so many members, and so many for each word. A
 * smaller one is picked a member at a time sooner. */
#define FG_LEAST_MASKED_MEMBERS 8
#define FG_MASKED_MEMBERS_IN_A_WORD 2
/* Binary digits of the chance with which those words are filled. Each costs a random word, and
 * halves the bias that must be mended a bit at a time. */
#define FG_MASK_DIGITS 5

/* The work of a trade, of each word of a line, of each place that is taken by rank, and of each
 * edge that is moved between the lines and a state. */
#define FG_TRADE_WORK 15
#define FG_TRADED_WORD_WORK 2
#define FG_MASKED_WORD_WORK 12
#define FG_RANKED_PLACE_WORK 2
#define FG_PACKED_EDGE_WORK 2

/* A start is run for so many times as long as the lag at which its memory is measured, and so is
 * the state that stands for an independent one. */
#define FG_SETTLING_LAGS 5
/* The lag doubles from one sweep until the correlation of the cells is below the first number.
 * Past so many sweeps the chain is slow enough to need a pilot. */
#define FG_TELLING_CORRELATION 0.4
#define FG_MOST_LAG_SWEEPS 32
/* A smaller correlation says too little of the slower cells. */
#define FG_LEAST_CORRELATION 0.15
/* With more ones than this, that correlation is known well enough to space a small sample. */
#define FG_ALWAYS_PILOTED_ONES 2000

#endif
