/* Tuning constants of rounds of swaps (graph/rounds.h). */
#ifndef FG_CONSTANTS_ROUNDS_H
#define FG_CONSTANTS_ROUNDS_H

/* The work of choosing a round, and that of each pair of edges in it. */
#define FG_ROUND_WORK 40
#define FG_PAIR_WORK 4

/* In a small graph, swaps would wait for each other's words of bits. Each pair of vertices has a
 * byte instead, as long as all fit in the first cache. */
#define FG_MOST_PAIR_BYTES 32768

#endif
