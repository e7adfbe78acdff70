/* The constants that trade time against reach. Work is counted in units of about a nanosecond. */
#ifndef FG_TUNING_H
#define FG_TUNING_H

#define FG_PI 3.14159265358979324

/* ---- Parts and their laws ---- */

/* Work on the elimination that finds independent parts. Past it, only plain totals are used. */
#define FG_SPLITTING_WORK 200000000
/* A variable's values are left out below this log chance, relative to its likeliest. */
#define FG_LEAST_LOG_CHANCE (-48.0)
/* Values of all variables of a part. Counts that vary more widely are easy for a chain. */
#define FG_MOST_TABULATED_VALUES 4000000
/* Totals outside strata. Neither a recursion nor a merge reaches more. */
#define FG_MOST_TOTALS 96
/* Tilting stops when the totals lie this near their mean, in squared standard deviations. */
#define FG_TYPICAL_DISTANCE 0.02
/* Or after this many steps, as it must where the totals lie on an edge. */
#define FG_MOST_TILTING_STEPS 40
/* A total whose variance given the others is below this follows from them. */
#define FG_LEAST_TOTAL_VARIANCE 1e-3
/* A stratum holds at most one in so many variables, so that it lies below the hashed lists. */
#define FG_LEAST_STRATA 8
/* The same for strata of up to FG_SMALL_STRATUM variables, where the fit's bias matters most. */
#define FG_LEAST_SMALL_STRATA 4
#define FG_SMALL_STRATUM 24
/* Products for the exact moments of all strata. Larger strata have little bias. */
#define FG_STRATA_WORK 20000000

/* ---- The recursion ---- */

/* The share of the target that pruning aims to lose, and the most that it may. The second is a
 * tenth of the least p-value that any sample can give. */
#define FG_PRUNED_SHARE 1e-10
#define FG_MOST_PRUNED_SHARE 1e-9
/* How far below the likeliest state, in log chance, that leaves the least likely. */
#define FG_PRUNING_DEPTH 36.0
/* Work for a state, for a multiplication, for finding an arc's run, and for an arc in a draw. */
#define FG_STATE_WORK 4.0
#define FG_PRODUCT_WORK 0.4
#define FG_ARC_WORK 30.0
#define FG_BACKWARD_ARC_WORK 15
/* The prediction may be this many times too high, where bounds prune more than chances do. */
#define FG_PREDICTION_SLACK 20
/* Later layers are expected to cost at least this share of the current one. */
#define FG_LATER_LAYERS_SHARE 0.4

/* ---- Merging ---- */

/* Short lists hold this many pieces for each point wanted, so that points seldom share one. */
#define FG_PIECES_FOR_A_POINT 4
#define FG_SHORTEST_LIST 64
/* A short list's size times the number of variables, which holds a thread to about 100 MB. */
#define FG_MOST_SHORT_PIECES 6e7
/* Long lists hold up to 2 to this power, which takes about 600 MB a thread. */
#define FG_LONGEST_LIST_BITS 21
/* Below the long lists, each level is shorter by this many bits. */
#define FG_LIST_SHRINK_BITS 3
/* Room in a list beyond its mean size, in standard deviations. */
#define FG_LIST_DEVIATIONS 10
/* Ways of dealing out the variables, so that no subtotal is held by all merges. */
#define FG_MERGE_TREES 8
/* In splitting, a variable counts for at least this share of the mean entropy. */
#define FG_LEAST_ENTROPY_SHARE 0.1
/* In sizing a list, pieces this many standard deviations heavier than usual are ignored. */
#define FG_HEAVY_DEVIATIONS 1.5
/* A list's hash leaves its subtotals this many bits of freedom. With fewer, lists come up empty. */
#define FG_FREE_SUBTOTAL_BITS 9
/* A list this many bits longer than its entropy holds all the pieces that matter. */
#define FG_COMPLETE_BITS 8
/* Bits of the key beyond the volume of the totals, which make false matches rare. */
#define FG_SPARE_KEY_BITS 4
/* A draw that meets false matches this often in a row stays where it was. */
#define FG_MOST_REJECTIONS 100
/* A merge that is expected to find fewer points than this is not tried. */
#define FG_HOPELESS_YIELD 0.01
/* A fiber with over 2 to this power effective points is large. */
#define FG_LARGE_FIBER_BITS 12
/* Times that a merge is sized; merges in each trial; and the points that end a trial early. */
#define FG_SIZING_ROUNDS 4
#define FG_TRIAL_MERGES 3
#define FG_TRIAL_POINTS 8
/* A trial is good enough with this share of the points wanted. */
#define FG_ENOUGH_YIELD 0.5
/* The draws of a merge share the sums of its blocks, so cutting strata must save most of the work.
 */
#define FG_BLOCK_PREFERENCE 0.25
/* Merges tried for one starting point. */
#define FG_START_MERGES 4
/* Work for a pairing, for each piece in a plain and in a hashed one, and for a node in a draw. */
#define FG_PAIRING_WORK 100
#define FG_PIECE_WORK 6
#define FG_HASHED_PIECE_WORK 14
#define FG_NODE_WORK 4
/* A list this long is half out of the cache, and a piece that is out costs so many times more. */
#define FG_CACHED_PIECES 4e5
#define FG_CACHE_MISS_FACTOR 4

/* ---- Merging events ---- */

/* With more events than this, the counts vary enough to be merged themselves. */
#define FG_MOST_EVENTS 20000
/* Weighing more points than one over this for each one kept costs more than events gain. */
#define FG_LEAST_EVENT_EFFICIENCY 1e-3
/* The least mean that events give a variable, which the alias method can still tell from zero. */
#define FG_LEAST_EVENT_RATE 1e-7
/* A leaf is sampled if its entropy exceeds its list's by this much, so that pieces seldom repeat.
 */
#define FG_SAMPLED_LEAF_ENTROPY 2.0
/* Events are preferred at up to this many times the work, since their model is the surer. */
#define FG_EVENT_PREFERENCE 1.5
/* Work for drawing an event, and for weighing one. */
#define FG_EVENT_WORK 4
#define FG_WEIGHING_WORK 12

/* ---- Trades, and moves of cases ---- */

/* Pairs of variables whose sums are hashed, which takes 64 MB; and how often each is met. */
#define FG_MOST_TRADED_PAIRS 2000000
#define FG_TRADING_PASSES 2
/* More trades than this for one variable dilute the others' and add little. */
#define FG_TRADES_FOR_A_VARIABLE 24
/* Cubes are the rarer to apply, and the cheaper to rule out. */
#define FG_CUBES_FOR_A_SQUARE 8
/* Bits that name a cell, so that a table of all names takes at most 64 MB. */
#define FG_MOST_CASE_BITS 24
/* Work for one proposal. */
#define FG_CASE_WORK 10

/* ---- Detours ---- */

/* Work to screen and to score a move of up to so many cells, and for each cell more. */
#define FG_USUAL_MOVE 8LL
#define FG_SCREENING_WORK 20
#define FG_SCORING_WORK 70
#define FG_SCREENED_CELL_WORK 4
#define FG_SCORED_CELL_WORK 10

/* ---- Annealed starts ---- */

/* Pairs of cells sampled for each row, to learn which axes it depends on. */
#define FG_NEIGHBOURS_FOR_A_ROW 16
/* Most steps trade levels, which keeps the one-way margin. */
#define FG_TRADES_FOR_A_CHANGE 16
/* In squared counts. It lets one total go wrong by one now and then. */
#define FG_ANNEALING_TEMPERATURE 0.6
/* Work on one axis of one start, before the search gives up. */
#define FG_ANNEALING_WORK 1000000000

/* ---- Slow directions ---- */

/* Random projections that estimate the cells' variances, to about a third. */
#define FG_VARIANCE_PROBES 16
/* Relaxations leave under a millionth of a direction that moves reach at the usual rate. */
#define FG_RELAXATIONS_FOR_A_CELL 40
#define FG_MOST_RELAXATIONS 2e6

/* ---- Schedules of kernels ---- */

/* ---- The pilot ---- */

/* ---- The audit ---- */

/* ---- Batches of draws ---- */

/* ---- Swaps ---- */

/* ---- Policies ---- */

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
