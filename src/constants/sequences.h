/* Fibers of sequences. */
#ifndef FG_CONSTANTS_SEQUENCES_H
#define FG_CONSTANTS_SEQUENCES_H

/* The work of a step along a path, which waits for three reads of memory, and of a cell's term. */
#define FG_PATH_STEP_WORK 8
#define FG_RUN_TERM_WORK 4

/* A count eliminates a dense matrix of the contexts that offer a choice. This many take 70 MB and
 * some seconds. */
#define FG_MOST_COUNTED_CONTEXTS 2048

#endif
