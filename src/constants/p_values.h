/* The constants of p-values and their diagnostics; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_P_VALUES_H
#define FG_CONSTANTS_P_VALUES_H

/* ---- P-values and doubts ---- */

/* Weights tie within this share, as in fisher.test(). A large log weight is itself known only to
 * so many units in its last place. */
#define FG_TIED_WEIGHTS 1e-7
#define FG_LOG_WEIGHT_ULPS 8
/* Other statistics tie within this share of their spread, as distinct values seldom do. */
#define FG_TIED_SHARE_OF_SPREAD 1e-5
/* But within these shares of their scale: the errors of a long sum, and of the fit. */
#define FG_NARROWEST_TIE 1e-12
#define FG_WIDEST_TIE 1e-9
/* Past this size a double has so few fractional bits that being whole says little. */
#define FG_LARGEST_TELLING_COUNT 1e14
/* Draws that give a scale and a spread, or a median, to about a twentieth of that spread. */
#define FG_DRAWS_FOR_A_SCALE 500
#define FG_DRAWS_FOR_A_MEDIAN 999
/* Fewer hits than this, or fewer misses, say little of their own autocorrelation. */
#define FG_FEW_HITS 30
/* Draws of the sample ranked with the pilot's. With more, the pilot's error is all that is left. */
#define FG_MOST_RANKED_DRAWS 20000
/* Bits that are ranked, about ten digits, so that rounding error does not break ties. */
#define FG_RANKED_BITS 32
/* In ranks. It keeps the gap between two constant series a number. */
#define FG_LEAST_RANK_SPREAD 1e-9

#endif
