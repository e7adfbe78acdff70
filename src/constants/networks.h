/* Tuning constants of the moves on digraphs and on multigraphs with heavy counts. */
#ifndef FG_CONSTANTS_NETWORKS_H
#define FG_CONSTANTS_NETWORKS_H

/* A walk along single arcs gives up after so many. Among 100 vertices it has by then met itself
 * half the time, and in sparser graphs swaps do the work. */
#define FG_LONGEST_CYCLE_WALK 12
/* One in so many proposals to exchange tails starts such a walk, which costs several swaps. */
#define FG_SWAPS_FOR_A_CYCLE 4
/* Under p1, the factor on a graph's weight for each mutual dyad too many or too few. */
#define FG_DRIFT_WEIGHT 0.4

/* Work for a cell of a rectangle that is redrawn, and for one that is only looked at. */
#define FG_REDRAWN_CELL_WORK 70
#define FG_SEEN_CELL_WORK 2
/* The rectangles by which a pilot times each chain, which are enough to forget its start too. */
#define FG_LEAST_TIMED_LONG_STEPS 20

#endif
