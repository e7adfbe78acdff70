/* When the statistics of a graph's structure use rows of bits in place of lists of neighbours. */
#ifndef FG_CONSTANTS_STRUCTURES_H
#define FG_CONSTANTS_STRUCTURES_H

/* Rows of bits may take this many words for each end of an edge, so memory follows the edges. */
#define FG_MOST_WORDS_FOR_AN_END 2

/* The census reads four pairs of rows for each edge, so bits repay from this mean degree for each
 * word of a row. */
#define FG_TRIAD_DEGREE_FOR_A_WORD 4

/* A path of two edges, followed through lists, takes as long as comparing this many words. */
#define FG_WORDS_FOR_A_PATH 3

/* Starting on a pair of rows takes as long as comparing this many words. */
#define FG_WORDS_FOR_A_PAIR 3

#endif
