/* The constants of arms that run side by side; see sample/lanes.h. */
#ifndef FG_CONSTANTS_LANES_H
#define FG_CONSTANTS_LANES_H

/* Factors in a product of counts, on each side of a move. Longer moves seldom apply, and so many
 * make a line 128 bytes. */
#define FG_MOST_LANE_PAIRS 18
/* Counts and their halves are exact in single precision, and products stay within its range. */
#define FG_MOST_LANE_COUNT 4000000
#define FG_MOST_LANE_PRODUCT 0x1p120
/* A multiple is drawn from 32 bits, which is uniform to a millionth among so many. */
#define FG_MOST_FLAT_LANE_COUNT 4096
/* Below this variance along a line, unit steps do more than jumps for their work. */
#define FG_LEAST_LANE_JUMP_VARIANCE 1.2
/* Bounds the relative rounding error of a jump's products and logarithms, twice over. */
#define FG_LANE_ROUNDING 8e-6f
/* Lanes must cut the work of a schedule to this share, since some of them idle. */
#define FG_MOST_LANE_WORK_SHARE 0.7
/* Counts that are copied into or out of a lane for a unit of work. */
#define FG_COPIES_FOR_WORK 2
/* Entries of a schedule by which its lines are fetched ahead of their use. */
#define FG_FETCH_AHEAD 4

#endif
