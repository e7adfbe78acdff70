/* The constants that trade time against reach. Work is counted in units of about a nanosecond. */
#ifndef FG_TUNING_H
#define FG_TUNING_H

#include "constants/chains.h"
#include "constants/counts.h"
#include "constants/exact.h"
#include "constants/faces.h"
#include "constants/ladders.h"
#include "constants/p_values.h"
#include "constants/policies.h"
#include "constants/redraws.h"
#include "constants/tails.h"
#include "constants/tallies.h"
#include "constants/total_laws.h"

#define FG_PI 3.14159265358979324

#endif
