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

/* Shares of the work. Detours get a little in case line steps cannot join the fiber, or most of it
 * as a rival schedule. Blind steps only make the chain irreducible. */
#define FG_MINOR_DETOUR_SHARE 0.04
#define FG_MAJOR_DETOUR_SHARE 0.9
#define FG_BLIND_SHARE 0.005
/* The paper's policy, and detours beside it, since its basis alone may not join the fiber. */
#define FG_POLICY_SHARE 0.3
#define FG_MINOR_SHARE_BY_POLICY 0.1
#define FG_MAJOR_SHARE_BY_POLICY 0.55
/* Redraws or moves of cases. Line steps on so many of the best moves have the rest. */
#define FG_MAIN_KERNEL_SHARE 0.95
#define FG_MOVES_BESIDE_KERNEL 1000
/* A narrow schedule favours a few moves for each dimension, at these odds against all the moves. */
#define FG_BEST_MOVES_FOR_A_DF 3
#define FG_BEST_MOVE_ODDS 3
/* Steps along a move of ones for each along a costlier move, which evens their work. */
#define FG_PLAIN_MOVE_TURNS 4
/* Line steps are repeated until the rarest kernel has a few entries, so that its share is about
 * right, within bounds that keep a schedule near the cache. */
#define FG_LEAST_KERNEL_ENTRIES 2.0
#define FG_MOST_REPEATED_LINES 5e4
#define FG_MOST_KERNEL_ENTRIES 5e5
/* The work of a kernel is counted over ever more steps, until either figure makes its mean steady.
 * That of a line step is counted on so many random moves. */
#define FG_TIMING_GROWTH 16
#define FG_ENOUGH_TIMED_STEPS 200
#define FG_ENOUGH_TIMED_WORK 1e6
#define FG_TIMED_MOVES 1000

/* ---- The pilot ---- */

/* Small fibers are the likeliest to fall into pieces, and can afford the chains to show it. */
#define FG_SMALL_DF 40
#define FG_MEDIUM_DF 100
#define FG_SMALL_FIBER_CHAINS 12
#define FG_MEDIUM_FIBER_CHAINS 8
#define FG_LARGE_FIBER_CHAINS 4
/* Work on detours that spread the starts: little beside the sample, and never a felt wait. */
#define FG_WANDERING_WORK_FOR_A_DRAW 1e4
#define FG_MOST_WANDERING_WORK 6e7
/* Steps that show a candidate's work for a step, and take it away from its start. */
#define FG_LEAST_TIMED_STEPS 500
#define FG_MOST_TIMED_STEPS 1e5
/* The work of a draw beyond its steps. */
#define FG_LEAST_DRAW_WORK 20.0
/* Draws in half a chain: enough for R-hat, and few enough that ranking them is quick. Between those
 * bounds, all the first halves hold this share of the sample's draws, or take this work. */
#define FG_LEAST_HALF_CHAIN 32
#define FG_MOST_HALF_CHAIN 256
#define FG_PILOT_SHARE 0.02
#define FG_PILOT_ROUND_WORK 4e6
/* The pilot ends once R-hat and the autocorrelation time, in draws, are this small, and a chain is
 * so many of those times long. */
#define FG_SETTLED_RHAT 1.05
#define FG_SETTLED_TIME 10.0
#define FG_SETTLED_TIMES 12.0
/* If the budget ends it first, these looser bounds still count as mixed. */
#define FG_MIXED_RHAT 1.1
#define FG_MIXED_TIMES 4.0
/* With chains so many times long, costs are known well enough to drop the dearer candidates. */
#define FG_TELLING_TIMES 3.0
#define FG_MOST_RELATIVE_COST 2.0
/* Each round widens the spacing towards this autocorrelation time, by a factor within bounds, since
 * a long time is poorly measured. */
#define FG_AIMED_TIME 4.0
#define FG_LEAST_GROWTH 2.0
#define FG_MOST_GROWTH 5.0
/* A shorter autocorrelation time cannot be told from 1 with so few draws. */
#define FG_LEAST_MEASURED_TIME 1.15
/* A probe is linear, and so about this much slower than a statistic of fit. It counts in full where
 * it must stand in for a statistic that the pilot does not measure. */
#define FG_PROBE_DISCOUNT 3.0
/* Values that differ by less than this share differ by rounding. */
#define FG_ROUNDING_NOISE 1e-11

/* ---- The spacing of a sample ---- */

/* In relaxation times. At the usual one a draw is worth 0.6 independent ones, for a seventh more
 * work than the least. */
#define FG_WIDE_SPACING 2.5
#define FG_USUAL_SPACING 1.4
#define FG_CLOSE_SPACING 0.7
#define FG_CLOSEST_SPACING 0.4
/* The work up to which a sample keeps the wide, the usual and the close spacing. */
#define FG_CHEAP_SAMPLE_WORK 1e8
#define FG_USUAL_SAMPLE_WORK 1.5e9
#define FG_COSTLY_SAMPLE_WORK 5e10
/* Few draws must each be worth more, so a sample spans this many relaxation times if it can. */
#define FG_LEAST_RELAXATIONS 500.0
/* A relaxation time is believed up to this many of the pilot's own spacings. */
#define FG_MOST_EXTRAPOLATION 100.0
/* The most work for a sample of the default size: some minutes, or seconds if it will be doubted.
 */
#define FG_DEFAULT_DRAWS 1e4
#define FG_MOST_SAMPLE_WORK 2e11
#define FG_MOST_UNMIXED_WORK 1e10

/* ---- The audit ---- */

/* Less than this share of the implied variance is too little, even for a rough approximation. */
#define FG_LEAST_VARIANCE_SHARE 0.05
/* A variance is judged only if it implies this many changes among the audit's draws. */
#define FG_LEAST_AUDIT_CHANGES 30.0
/* With this many cells or fewer, all directions are compared. With more, the few slowest are
 * sought, from the moves' acceptance at so many states. */
#define FG_MOST_COMPARED_CELLS 100
#define FG_SOUGHT_DIRECTIONS 4
#define FG_SOUGHT_STATES 32
/* Draws: enough that no eigenvalue is small by chance, unless their counts would fill the memory.
 */
#define FG_AUDIT_DRAWS 400
#define FG_AUDIT_DRAWS_FOR_A_DIRECTION 8
#define FG_LEAST_AUDIT_DRAWS 96.0
#define FG_MOST_AUDIT_COUNTS 6e6
/* A chain that fails is tried once more, with draws so many times further apart. */
#define FG_AUDIT_STRETCH 8.0

/* ---- Batches of draws ---- */

/* A pilot of merges has enough batches to compare, and may take this share of all merges' work. */
#define FG_MERGE_PILOT_CHAINS 2
#define FG_MERGE_PILOT_BATCHES 8
#define FG_MERGE_PILOT_BATCH 64
#define FG_MERGE_PILOT_SHARE 0.125

/* ---- Swaps ---- */

/* A sweep is as many steps as there are edges. */

/* A pilot takes some hundreds of draws. Up to so many edges that is cheap. Up to the second number
 * it is repaid by a run of so many draws, or needed because swaps may not connect the fiber. */
#define FG_ALWAYS_PILOTED_EDGES 20000
#define FG_MOST_PILOTED_EDGES 200000
#define FG_LEAST_PILOTED_DRAWS 2000
/* Chains of a pilot: enough for R-hat, and more on so few edges that starts cost little. */
#define FG_LEAST_SWAP_CHAINS 4
#define FG_MOST_SWAP_CHAINS 8
#define FG_FEW_EDGES 200
/* Steps that measure the share of swaps accepted, to about 0.004; and a sweep more, up to this. */
#define FG_LEAST_RATE_STEPS 20000
#define FG_MOST_EXTRA_RATE_STEPS 1000000
/* Steps that try a weight of violations. Violations take sweeps to build up, so it runs so many
 * sweeps more; on a large graph only the least number, and the extra steps. */
#define FG_LEAST_WEIGHT_STEPS 50000
#define FG_WEIGHT_SWEEPS 50
#define FG_LEAST_WEIGHT_SWEEPS 3
#define FG_MOST_EXTRA_WEIGHT_STEPS 3000000
/* The factor on a graph's weight for each violation, at most. Even a tiny graph must return. */
#define FG_MOST_VIOLATION_WEIGHT 0.5
/* Steps outside the fiber give no draws, so violations must leave this share of those inside. */
#define FG_LEAST_INSIDE_SHARE 0.6
/* Weights tried, each so many times below the last, which spans over three powers of ten. */
#define FG_WEIGHT_TRIALS 8
#define FG_WEIGHT_DIVISOR 3
/* A stay outside the fiber is undone after so many steps and sweeps, far beyond a usual one. */
#define FG_LONGEST_STAY_STEPS 10000
#define FG_LONGEST_STAY_SWEEPS 500
/* Bounds the odds ratio of a mutual dyad, and its inverse, where the fit nears the boundary. */
#define FG_MOST_RECIPROCITY 1e9
/* Floors under the share of steps accepted and of edges that can move, which keep the estimate of
 * the relaxation time finite and above zero. */
#define FG_LEAST_SWAP_RATE 1e-4
#define FG_LEAST_MOVABLE_SHARE 0.1
/* Which arcs are returned changes about so many times more slowly than which are present. */
#define FG_DYAD_SLOWDOWN 4
/* Work for one entry in a pass over ends, edges or pairs of classes. */
#define FG_END_WORK 10

/* ---- Training ---- */

/* Adam's usual constants (Kingma and Ba 2015). */
#define FG_ADAM_MOMENTUM_RATE 0.1
#define FG_ADAM_SQUARE_RATE 0.001
#define FG_ADAM_EPSILON 1e-8
/* The critic's step, as a share of the one that would fit a rollout: beside Adam, and at first
 * under Robbins-Monro. */
#define FG_CRITIC_RATE 0.3
#define FG_FIRST_CRITIC_RATE 0.6
/* Robbins-Monro steps fall as these powers of the age. The critic must be the faster iterate. */
#define FG_CRITIC_DECAY 0.55
#define FG_ACTOR_DECAY 0.6
#define FG_UPDATES_FOR_AN_AGE 1000
/* Advantages are scaled by their spread over so many updates, which steadies one rollout's. */
#define FG_SCALE_UPDATES 20
#define FG_LEAST_ADVANTAGE_SCALE 1e-12

/* ---- Policies ---- */

/* A Gaussian policy's spread, in units of a coefficient. At first it reaches the nearest few, and
 * at most it is nearly flat over the default range. */
#define FG_FIRST_SPREAD 1.0
#define FG_MOST_SPREAD 3.0
/* The most that the mask's chance is at first, so that it can still learn to close. */
#define FG_MOST_FIRST_MASK 0.9
/* Output weights start at this share of the usual size, so that the biases set the first law. */
#define FG_FIRST_OUTPUT_SCALE 0.01
/* A residual is divided by its spread, plus this many counts, plus this share of itself, so that an
 * input stays bounded however small the spread or far the state. */
#define FG_RESIDUAL_SOFTENING 0.3
/* Openings tried in one step of the sequential policy, so that it ends where none can succeed. */
#define FG_MOST_OPENINGS 200
/* Steps over which the usual gain for work is averaged, so that it follows the policy. */
#define FG_BASELINE_STEPS 2000
/* Added to a cell's variance, in squared counts, so that nearly fixed cells do not rule a jump. */
#define FG_LEAST_JUMP_VARIANCE 0.05
/* Added to a class's shares of gain and of work, so that a class seldom tried counts as average. */
#define FG_PRIOR_OPENING_SHARE 0.002
/* The best class of moves opens detours at most this many times as often as any other. */
#define FG_MOST_OPENING_WEIGHT 8
/* The most that one cap's log share of the work falls below another's, since a fiber may need that
 * cap where training never went. */
#define FG_CAP_WEIGHT_RANGE 4.0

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
