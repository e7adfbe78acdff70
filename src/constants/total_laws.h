/* The constants of the exact law of one more total; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_TOTAL_LAWS_H
#define FG_CONSTANTS_TOTAL_LAWS_H

/* ---- Sizes ---- */

/* Masses of one stage or one convolution. Two such tables take about 500 MB. */
#define FG_MOST_MASSES 1.6e7
/* Weights of the variables of one part. With more values, their states are far too many. */
#define FG_MOST_PART_VALUES 4e6
/* A lone variable with more values is worked out only where it is needed. */
#define FG_MOST_LISTED_VALUES 2048
/* Keeps every binary exponent of a mass far inside 64 bits. */
#define FG_LARGEST_LAW_OFFSET 1e4

/* ---- Long laws ---- */

/* A law with a longer range loses the totals that no inference can feel. */
#define FG_LONGEST_WHOLE_LAW 10000
/* Masses this far below the largest, in logs, are dropped. Ten million of them are a share of
 * 2e-21, which is under 1e-10 of any chance that is at most FG_SPARE_DEPTH down. */
#define FG_LAW_DEPTH 64.0
#define FG_SPARE_DEPTH 24.0
/* A p-value this far down is zero as a double. */
#define FG_UNDERFLOW_DEPTH 750.0
/* Confidence limits lie among the coefficients at which neither tail is this far down. A level of
 * 0.999999 needs 14.5. */
#define FG_LIMIT_DEPTH 18.0
/* The search for such a coefficient lengthens its stride by this factor. */
#define FG_TILT_GROWTH 1.3
/* No search for a coefficient takes more steps. */
#define FG_MOST_TILT_TRIALS 200
/* A total within so many standard deviations of the mean is typical. */
#define FG_TYPICAL_GAP 0.5
/* The moments of a long, smooth law are taken from so many evenly spaced values. */
#define FG_MOMENT_POINTS 128

/* ---- Work, as measured on one core ---- */

#define FG_WORK_FOR_A_MASS 5.0
#define FG_WORK_FOR_A_PRODUCT 1.0
#define FG_WORK_FOR_A_ROW 8.0
#define FG_WORK_FOR_A_BOX_ARC 40.0
#define FG_WORK_FOR_A_LOG_MASS 40.0
/* The share of the work that may go to finding a part's states, before its price is known. */
#define FG_STATES_SHARE 0.25

#endif
