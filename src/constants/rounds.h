/* Tuning constants of rounds of swaps (graph/rounds.h). */
#ifndef FG_CONSTANTS_ROUNDS_H
#define FG_CONSTANTS_ROUNDS_H

/* The work of choosing a round, and that of each pair of edges in it. */
#define FG_ROUND_WORK 40
#define FG_PAIR_WORK 4

/* In a small graph, swaps would wait for each other's words of bits. Each pair of vertices has a
 * byte instead, as long as all fit in the first cache. */
#define FG_MOST_PAIR_BYTES 32768

/* A round drops a swap at each end one time in 2^this, which soon breaks any period. A part of one
 * does so more seldom, so that the few steps that a user asks for are taken. */
#define FG_ROUND_RARITY 2
#define FG_PART_RARITY 5

#endif
