/* The constants that trade time against reach. None of them can make a result wrong. Work is
 * counted in units of about a nanosecond. */
#ifndef FG_TUNING_H
#define FG_TUNING_H

/* Work on the elimination that finds independent parts. Past it, only plain totals are used. */
#define FG_SPLITTING_WORK 200000000

#endif
