/* The shims and engines of networks, for the tables in calls.h. */
#ifndef FG_GRAPH_CALLS_H
#define FG_GRAPH_CALLS_H

#define FG_GRAPH_CALLS(X)
#define FG_GRAPH_ENGINES(X)

#endif
