/* The constants of running tallies; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_TALLIES_H
#define FG_CONSTANTS_TALLIES_H

/* Batches of neighbouring draws, whose sums give a Monte Carlo error to about an eighth. Each takes
 * 8 bytes for every entry. */
#define FG_TALLY_BATCHES 30
/* Standardised values of different entries tie within this many standard deviations. */
#define FG_TIED_DEVIATIONS 1e-9

#endif
