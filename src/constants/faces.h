/* The constants of faces and their fits; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_FACES_H
#define FG_CONSTANTS_FACES_H

/* Past this relative error in a total, a fit cannot clear any cell of being stuck. */
#define FG_ROUGH_MISFIT 1e-9
/* A stuck cell's mean ends nearer its bound than this many counts, plus a rough total's error. */
#define FG_STUCK_DISTANCE 1e-5
/* In squared counts. Samplers divide by a cell's spread, which must not underflow to zero. */
#define FG_LEAST_CELL_VARIANCE 1e-200
/* Normal equations cost the square of a column's entries, so past this many entries a column, as
 * with many overlapping margins, a design is worth thinning to independent rows. */
#define FG_LEAST_THINNED_ENTRIES 20
/* Past this many rows, elimination would cost more than it saves. */
#define FG_MOST_THINNED_ROWS 1000
/* The largest count, of either sign, in a lattice's origin: about the most that 32 bits hold. */
#define FG_FARTHEST_ORIGIN 2e9

#endif
