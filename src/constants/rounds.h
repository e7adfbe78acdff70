/* Tuning constants of rounds of swaps (graph/rounds.h). */
#ifndef FG_CONSTANTS_ROUNDS_H
#define FG_CONSTANTS_ROUNDS_H

/* The work of choosing a round, and that of each pair of edges in it. */
#define FG_ROUND_WORK 40
#define FG_PAIR_WORK 4

#endif
