/* The cost of random counts. */
#ifndef FG_CONSTANTS_VARIATES_H
#define FG_CONSTANTS_VARIATES_H

/* A binomial or hypergeometric variate takes some tens of nanoseconds. */
enum { FG_WORK_OF_VARIATE = 40 };

#endif
