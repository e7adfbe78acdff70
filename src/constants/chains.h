/* The constants of chains and their tuning; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_CHAINS_H
#define FG_CONSTANTS_CHAINS_H

/* ---- Trades, and moves of cases ---- */

/* Pairs of variables whose sums are hashed, which takes 64 MB; and how often each is met. */
#define FG_MOST_TRADED_PAIRS 2000000
#define FG_TRADING_PASSES 2
/* More trades than this for one variable dilute the others' and add little. */
#define FG_TRADES_FOR_A_VARIABLE 24
/* Cubes are the rarer to apply, and the cheaper to rule out. */
#define FG_CUBES_FOR_A_SQUARE 7
/* Classes of cells are this wide in the log of the fitted count, going down from the second figure.
 * The last then holds the cells that a default sample seldom sees occupied. */
#define FG_RARITY_WIDTH 1.35
#define FG_LOG_OF_COMMON_COUNT 1.0
/* Bits that name a cell, so that a table of all names takes at most 64 MB. */
#define FG_MOST_CASE_BITS 24
/* Work for a proposal that finds no move, one that fails the check, one refused and one taken. */
#define FG_CASE_WORK 6
#define FG_CHECKED_CASE_WORK 25
#define FG_JUDGED_CASE_WORK 50
#define FG_MOVED_CASE_WORK 90

/* ---- Detours ---- */

/* A gain in log mass that a policy tells from none. */
#define FG_CLEAR_GAIN 0.7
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
/* A schedule that gives line steps more of the work than this is expected to run in lanes. */
#define FG_LEAST_SHARE_IN_LANES 0.9
/* Line steps are repeated until the rarest kernel has a few entries, so that its share is about
 * right, within bounds that keep a schedule near the cache. */
#define FG_LEAST_KERNEL_ENTRIES 2.0
#define FG_MOST_REPEATED_LINES 5e4
#define FG_MOST_KERNEL_ENTRIES 5e5
/* The work of a kernel is counted over ever more steps, until either figure makes its mean steady.
 * That of a line step is counted on so many random moves. */
#define FG_TIMING_GROWTH 3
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
/* A fiber falls into parts where few moves apply. If most chains are loose after this share of that
 * work, with so many steps open for each dimension and no cell stuck, the rest is spared. */
#define FG_LOOSE_WANDERING_SHARE 0.05
#define FG_OPEN_MOVES_FOR_A_DF 3
/* The steps of its first round, and the share of its work after which no round is added. */
#define FG_FIRST_WANDERING_STEPS 50
#define FG_ENOUGH_WANDERED 0.9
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

/* More lines than this leave the near caches, and are fetched so many steps ahead of their use. */
#define FG_CACHED_LINES 4096
#define FG_LINES_AHEAD 16

#endif
