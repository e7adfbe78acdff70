/* The constants of a ladder of tilted samples; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_LADDERS_H
#define FG_CONSTANTS_LADDERS_H

/* A link is sought this far, in log odds, beyond the totals drawn: past any ratio of counts. */
#define FG_LINK_MARGIN 40.0
/* Halvings of that range, which leave an error far below that of any sample. */
#define FG_LINK_HALVINGS 44
/* The work of one total in one rung, which is mostly an exponential. */
#define FG_LINK_WORK 10

#endif
