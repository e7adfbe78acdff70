/* The constants of estimated counts; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_COUNTS_H
#define FG_CONSTANTS_COUNTS_H

/* ---- The guess of the ways to complete. It sets the variance of a count, never its mean. ---- */

/* The fit is close enough when no total misses by more standard deviations than this. */
#define FG_ENTROPY_FIT_MISS 1e-3
/* It stops anyway after so many passes over the totals, or this share of the work. */
#define FG_MOST_ENTROPY_SWEEPS 2000
#define FG_ENTROPY_FIT_SHARE 0.1
/* One step changes no cell's log odds by more, and is halved at most so often. */
#define FG_LONGEST_ENTROPY_STEP 2.0
#define FG_MOST_ENTROPY_HALVINGS 40
/* A geometric law whose log chances differ by less is uniform, and its formulas would cancel. */
#define FG_FLAT_GEOMETRIC_RANGE 1e-3
/* Bounds on the sum of a beta-binomial's two shapes. At the first it is flat, and at the second,
 * which is for each trial, it is binomial. */
#define FG_LEAST_SHAPE_SUM 2.0
#define FG_MOST_SHAPE_SUM_A_TRIAL 100.0
/* Its mean stays so many counts inside its range, so that both shapes are positive. */
#define FG_LEAST_MEAN_INSIDE 1e-3
/* Guesses that are kept for reuse, a power of 2. They fit in the first two caches. */
#define FG_KEPT_GUESSES 4096

/* ---- Runs ---- */

/* For each state that a stage may keep. A state with more than its share follows an evenly spaced
 * sample of them, so that large counts cost no more. */
#define FG_MOST_FOLLOWED_CHOICES 32
/* States kept at a stage. More would leave the cache, and the error is by then far under 1%. */
#define FG_MOST_KEPT_STATES 20000
/* Passes that lower the threshold of resampling. Any threshold is unbiased, and few get close. */
#define FG_THRESHOLD_PASSES 3

/* ---- Work, as measured on one core ---- */

#define FG_WORK_FOR_CELL_MOMENTS 50
#define FG_WORK_FOR_A_KEPT_STATE 100.0
#define FG_WORK_FOR_A_KEPT_PLACE 4.0
#define FG_WORK_FOR_A_FOLLOWED_CHOICE 15.0
/* For each total that a choice changes: a guess that was kept, and one that is worked out. */
#define FG_WORK_FOR_A_KEPT_GUESS 4.0
#define FG_WORK_FOR_A_NEW_GUESS 80

#endif
