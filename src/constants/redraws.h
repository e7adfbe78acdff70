/* The constants of recursions and merges; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_REDRAWS_H
#define FG_CONSTANTS_REDRAWS_H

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

/* The cost model of a merge: sampled lists for each short list's worth of entropy, and passes over
 * a list: one for each half and one for the result, which the root does not keep. */
#define FG_LISTS_FOR_AN_ENTROPY 4
#define FG_PASSES_OVER_A_LIST 3
/* A shape keeps this many times the yield wanted, since the model of the yield is rough. */
#define FG_SPARE_YIELD 4
/* The bits by which a failed trial lowers the model's hopes at least, so that trials end. */
#define FG_LEAST_CAUTION 0.5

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

#endif
