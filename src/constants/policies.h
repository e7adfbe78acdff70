/* The constants of policies and their training; see fiber/tuning.h. */
#ifndef FG_CONSTANTS_POLICIES_H
#define FG_CONSTANTS_POLICIES_H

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

#endif
