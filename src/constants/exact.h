/* The constants of exact p-values and counts; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_EXACT_H
#define FG_CONSTANTS_EXACT_H

/* ---- Steps ---- */

/* Past these sizes, even planning the steps would take too long. */
#define FG_MOST_STEP_CELLS 10000
#define FG_MOST_STEP_ENTRIES 200000
/* Totals in a state. With more, hardly any two states would be equal. */
#define FG_WIDEST_STATE 256
/* Bounds that keep every product of a slope, a count and an entry within 64 bits. */
#define FG_STEEPEST_SLOPE 1000
#define FG_LARGEST_STEP_SUM 1e15

/* Arcs whose terms and weights are kept. Many more would need fresh pages, which cost more than
 * working them out again. */
#define FG_MOST_KEPT_ARCS 4096

/* ---- The form of the weights ---- */

/* Up to so many cases, no product of reciprocal factorials underflows. */
#define FG_MOST_PLAIN_CASES 150
/* Terms that agree in so many bits are equal but for the rounding of the fit. */
#define FG_ALIKE_TERM_BITS 38
/* Partial sums that differ by this share of the sum's size differ by rounding. */
#define FG_MERGED_SHARE_OF_SIZE 1e-13
/* A smaller log p-value may have lost paths to underflow, and is found again in logarithms. */
#define FG_LEAST_PLAIN_LOG_P (-400.0)
/* A mass below this share of the largest is near to underflow, and its reciprocal to overflow. */
#define FG_LEAST_PLAIN_MASS 1e-280
/* One less the chance of the other points loses digits, so it is tried only if the p-value seems
 * large, and kept only if seven digits remain. */
#define FG_LEAST_COMPLEMENTED_GUESS 2e-4
#define FG_LEAST_COMPLEMENTED_P 5e-5

/* A fit that misses its totals by more has not converged. */
#define FG_MOST_RATIO_MISFIT 1e-7

/* ---- Work, as measured on one core ---- */

#define FG_WORK_FOR_A_TERM 30
#define FG_WORK_FOR_A_STATE 80
#define FG_WORK_FOR_AN_ARC 20
/* With more arcs than this, the states that they lead to are seldom in the cache. */
#define FG_CACHED_ARCS 3e5
#define FG_WORK_FOR_AN_UNCACHED_ARC 35
/* For each total of a state. */
#define FG_WORK_FOR_A_PLACE 3.0
/* For each cell of an arc of the last step, which leads to no new state. */
#define FG_WORK_FOR_A_LAST_ARC 1.5
#define FG_WORK_FOR_A_SEARCH 12.0
#define FG_WORK_FOR_AN_ATOM 35
#define FG_WORK_FOR_A_JOINED_ATOM 2.5
/* How many times dearer all this is in logarithms. */
#define FG_WORK_IN_LOGS 3.0
/* A search in a list costs as much as passing so many atoms. */
#define FG_ATOMS_FOR_A_SEARCH 8
/* The share of the stages ahead that are reckoned as wide as the present one. */
#define FG_SHARE_AS_WIDE 0.5
/* From so many states on, their number is taken to grow with their dimension, though at only this
 * share of the rate so far, since later choices are more confined. */
#define FG_TELLING_STATES 2000
#define FG_SHARE_OF_GROWTH 0.7
/* Atoms of one stage, which then take about 400 MB. */
#define FG_MOST_ATOMS 10000000

#endif
