/* The constants of policies and their training; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_POLICIES_H
#define FG_CONSTANTS_POLICIES_H

/* ---- Training ---- */

/* Adam's usual constants (Kingma and Ba 2015). */
#define FG_ADAM_MOMENTUM_RATE 0.1
#define FG_ADAM_SQUARE_RATE 0.001
#define FG_ADAM_EPSILON 1e-8
/* Less momentum, for an actor with few updates and a critic that smooths its gradient already. */
#define FG_QUICK_MOMENTUM_RATE 0.7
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

/* ---- The Gaussian policy ---- */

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

/* ---- The sequential policy ---- */

/* Enough hidden units to give each group of choices some, and few enough for a quick update. */
#define FG_HIDDEN_UNITS 16
/* Hidden weights start within this bound, where a unit is curved but not saturated. */
#define FG_FIRST_HIDDEN_WEIGHT 0.9
/* Bounds a score, so that its exponential stays far from overflow. */
#define FG_MOST_SCORE 30.0
/* Every choice keeps at least this share of the chance that it had before learning. */
#define FG_PRIOR_SHARE 0.04
/* Turns of one move, and their mean over moves, by which a schedule grows. */
#define FG_MOST_TURNS 64
#define FG_MOST_MEAN_TURNS 4.0
/* Classes of moves are so many cells wide, and so wide in the log of their slowness. */
#define FG_MOVE_SIZE_WIDTH 4
#define FG_SLOWNESS_WIDTH 0.7

/* A cell that varies less is hardly ever seen to, so it must not rule the reward. */
#define FG_UNSEEN_VARIANCE 1e-6
/* A cell's own changes outweigh those of its class once they number so many. */
#define FG_PRIOR_CHANGES 5.0
/* What an update keeps of the flows and of the critic's ledger, so that they follow the policy. */
#define FG_FLOW_MEMORY 0.8
#define FG_LEDGER_MEMORY 0.8
/* Added to the curvature of the output layer, to hold directions that the rewards say little of. */
#define FG_CRITIC_DAMPING 0.1
/* The steps of the hidden layer. */
#define FG_YIELD_CRITIC_RATE 0.005
/* Choices with less of the reward are too noisy to count for more than that. */
#define FG_LEAST_FITTED_SHARE 0.002

/* Tries in one step, so that it ends where none can succeed. */
#define FG_MOST_TRIES 200
/* Work of a step beside its tries, of a line step that is not read in sequence, and of setting up a
 * cell of a line. */
#define FG_TRAINING_STEP_WORK 100
#define FG_UNORDERED_LINE_WORK 10
#define FG_NEW_LINE_WORK 20
/* A stretch of one kernel is long beside the pass over the cells that may begin it. */
#define FG_STRETCH_WORK_FOR_A_CELL 30.0
/* Work between updates, well above what an update costs: for each choice, and each move or cell.
 */
#define FG_UPDATE_WORK_FOR_A_CHOICE 4000.0
#define FG_UPDATE_WORK_FOR_AN_ENTRY 40.0
/* The history shows rewards for this much work, about a millisecond. */
#define FG_SHOWN_WORK 1e6

#endif
