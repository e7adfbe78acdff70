/* The constants of the estimator of small p-values; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_TAILS_H
#define FG_CONSTANTS_TAILS_H

/* ---- Steps ---- */

/* Work, as measured: of a step of any kind, of each cell of a move, of a swap, and of each word of
 * the rows that a swap compares to count triangles. */
#define FG_CLIMB_STEP_WORK 30
#define FG_CLIMB_CELL_WORK 5
#define FG_CLIMB_SWAP_WORK 80
#define FG_CLIMB_WORD_WORK 6
/* Further work for a step that must fetch its move from memory, as it must among so many entries.
 */
#define FG_CLIMB_FETCH_WORK 90
#define FG_MOST_CACHED_ENTRIES 250000
/* Further work for a cell whose counts are too many to tabulate. */
#define FG_CLIMB_TERM_WORK 40
/* Work for each number of a state that is loaded or saved, on the scale of a graph's. */
#define FG_CLIMB_COPY_WORK 2
/* Counts tabulated over all cells, which is 8 MB; and for one cell, in standard deviations on
 * either side of its fit, which reaches to about 1e-350. */
#define FG_MOST_CLIMB_TERMS 500000
#define FG_CLIMB_TERM_REACH 40
/* A climb often takes a cell this many standard deviations from its fit. */
#define FG_CLIMB_USUAL_REACH 30
/* The longest jump in the bulk, in standard deviations along its line. The median is a quarter of
 * that, near the best for a random walk. */
#define FG_CLIMB_STRETCH 4
/* Quick steps in a row, at least, and for each number of a state: they repay the change of hands,
 * and their rounding errors stay far below a tie. */
#define FG_LEAST_QUICK_TURNS 1000
#define FG_QUICK_TURNS_FOR_A_NUMBER 10
/* The engine takes up to this share of a sweep between measurements. More is seldom accepted. */
#define FG_CLIMB_STRIDE_SHARE 0.25
/* Steps, or else work, after which the work of a step is known well enough. */
#define FG_TIMED_CLIMB_STEPS 200
#define FG_TIMED_CLIMB_WORK 2e7
/* After so many of them the chain goes back to its start, from which it would drift. */
#define FG_TIMED_STEPS_FROM_A_START 10
/* Buckets of the index from values to levels, for each level. */
#define FG_BUCKETS_FOR_A_LEVEL 8

/* ---- Levels ---- */

/* Particles, and those that pass each level. Weights are learned later, so few will do; a level of
 * a quarter is still crossed easily. */
#define FG_PARTICLES 48
#define FG_SURVIVORS 12
/* Steps of a particle at each level, for each dimension of the fiber: usually, and at the least if
 * the budget would otherwise not last for so many levels, which reach to 1e-12. */
#define FG_PARTICLE_SWEEPS 8
#define FG_LEAST_PARTICLE_SWEEPS 0.25
#define FG_BUDGETED_LEVELS 20
/* Rounds in which no particle rose, after which they are taken to be on a lesser peak; and the most
 * levels that then bridge the way to the data. */
#define FG_MOST_IDLE_ROUNDS 50
#define FG_MOST_BRIDGING_LEVELS 30
/* These reach to about 1e-600. */
#define FG_MOST_LEVELS 1000

/* ---- Weights ---- */

/* Chains that learn the weights together, half of them from the data. */
#define FG_LEARNING_CHAINS 2
/* Their turns in the budget. */
#define FG_LEARNING_TURNS 2000
/* The first gain could change every log weight by this much within the budget. */
#define FG_FIRST_GAIN_REACH 100
/* The gain is twice the best for an average after this many passages, and nears it afterwards. */
#define FG_HASTY_PASSAGES 8
/* Passages from end to end, two to a round trip, which give the log weights to about 0.3. */
#define FG_LEARNING_PASSAGES 60
/* With fewer in the whole budget, the runs could not make enough. */
#define FG_LEAST_LEARNING_PASSAGES 8

/* ---- The estimate ---- */

/* The time at either end in a round trip is about exponential, which gives log p a variance of
 * about 2 over the trips. No less than this is believed. */
#define FG_LEAST_TRIP_VARIANCE 1.5
/* A variance this many times that shows that trips differ in kind, as between several modes. */
#define FG_MOST_VARIANCE_RATIO 16
/* Round trips in all, for an error of a fifth; and the share of their mean that each run must make,
 * or it was trapped. */
#define FG_LEAST_ROUND_TRIPS 48
#define FG_LEAST_TRIP_SHARE 0.1
/* A larger relative error no longer describes the estimate, whose law is then skewed. */
#define FG_MOST_TAIL_ERROR 0.25
/* In standard errors, between the runs from the data and the others. Chance exceeds it once in a
 * thousand. */
#define FG_WIDEST_START_GAP 4
/* Weights are worth correcting if the trips would then be this many times quicker. */
#define FG_MOST_UNEVENNESS 1.5

#endif
