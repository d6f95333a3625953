// The polish's tuned constants, and what each trades. Lengths are in circumradii, and the open
// volume is the duality gap: the share of the cell that the barrier still holds open.
#pragma once

namespace etr::detail::tuning {

// The start and the end

/// Gaps are held at this, which exceeds their rounding errors.
inline constexpr double clearance = 1e-14;
/// Shapes that can lock may overlap by this instead, so that a fit with no play has an inside.
inline constexpr double play = 1e-13;
/// Rows that are worked on between two looks at the clock. Fewer make that a cost.
inline constexpr double rows_between_polls = 2000;
/// The first open volume of a search's polish. More passes over small basins, in more steps.
inline constexpr double first_looseness = 0.1;
/// The first open volume for several bodies, which have many more small basins.
inline constexpr double crowd_looseness = 0.3;
/// The first open volume of a packing that is all but finished.
inline constexpr double last_looseness = 1e-3;
/// The first open volume of a user's packing, which should stay in its basin.
inline constexpr double careful_looseness = 0.01;
/// The first gaps, for each unit of looseness. Less starts against the constraints, and crawls.
inline constexpr double starting_room = 0.3;
/// The open volume at an optimum. Less would be lost in the rounding of the gaps.
inline constexpr double finest = 2e-13;
/// Steps before an attempt counts as jammed. More rescues a few, at the cost of all that jam.
inline constexpr int most_steps = 300;
/// Attempts, and the factor by which each is finer than the last. A finer one jams less often.
inline constexpr int attempts = 3;
inline constexpr double retry_refinement = 30;

// Giving up on a run that cannot make the list

/// The open volume below which a run is judged. More saves steps, and drops late bloomers.
inline constexpr double judged_below = 3e-3;
/// After a shorter share of a step than this, the open volume says too little.
inline constexpr double trusted_fraction = 0.5;
/// What a run may yet gain, in open volumes and in last gains. Less saves steps, and loses optima.
inline constexpr double open_allowance = 2;
inline constexpr double gain_allowance = 10;

// The Newton step

/// Its greatest length. Longer steps cross a valley sooner, but more of them are halved.
inline constexpr double longest_step = 0.5;
/// The damping falls by the first factor at each step, and rises by the second until the step is
/// sound. Larger factors need fewer factorisations, and overshoot the least damping by more.
inline constexpr double damping_relief = 5;
inline constexpr double damping_growth = 3;
/// The least damping, which holds free directions still, and the least after a failure.
inline constexpr double least_damping = 1e-9;
inline constexpr double damping_after_failure = 1e-6;
/// Past this the system holds a NaN or an infinity.
inline constexpr double hopeless_damping = 1e12;
/// The share of the largest stiffness that is rounding, and must be damped.
inline constexpr double stiffness_rounding = 2e-16;
/// A step stops short of the boundary by this times the root of the open volume, within the two
/// bounds. Nearer converges faster, and leaves the central path more often.
inline constexpr double margin_rate = 10;
inline constexpr double least_margin = 0.002;
inline constexpr double most_margin = 0.1;

// The line search

inline constexpr int most_halvings = 30;
/// Curvature may cost this many times a step's promise. More takes longer steps, into more overlap.
inline constexpr double curvature_allowance = 2;
/// The price of an overlap that has no multiplier yet. Less lets new contacts be crushed.
inline constexpr double crushing_price = 0.1;
/// A cost below this is rounding.
inline constexpr double negligible_cost = 1e-14;
/// A gap closes by at most this times a step's length. Less surveys less often, and misses
/// contacts.
inline constexpr double closing_rate = 3;
/// A step of this many skins refreshes the rows. More saves time, and halves more steps.
inline constexpr double stale_step = 1e-2;
/// A slack keeps this share of what was foreseen, however its gap fell. Less jams at curved
/// contacts.
inline constexpr double slack_retention = 0.5;
/// A multiplier keeps this share of its balance with the barrier, so that it can grow again.
inline constexpr double multiplier_retention = 1e-3;

// The barrier

/// It falls to this times the root of the open volume, within the two bounds. Faster takes fewer
/// steps while they stay whole.
inline constexpr double barrier_rate = 5;
inline constexpr double fastest_fall = 0.01;
inline constexpr double slowest_fall = 0.2;
/// It stays above this share of the last gain. Less crawls along curved valleys.
inline constexpr double barrier_per_gain = 0.004;
/// A plane that touches only an edge or a corner would swing. Its tilt is damped by this times the
/// root of the open volume, up to the bound. More is steadier, and slows the last steps.
inline constexpr double tilt_damping_rate = 20;
inline constexpr double most_tilt_damping = 0.3;

// A start that overlaps. Each contact gets an allowance for its overlap, which is then withdrawn.

/// The gap that an allowance leaves, in skins. Less starts against the constraints.
inline constexpr double allowed_gap = 0.2;
/// A step withdraws the gap that has opened, and this share of the allowance or the skin. More
/// pushes harder, and jams.
inline constexpr double withdrawal = 0.05;
/// A smaller overlap is rounding, or a fit with no play.
inline constexpr double least_allowance = 1e-8;

// The contacts

/// Rows last to this many skins. More keeps idle rows; less makes them flicker.
inline constexpr double row_life = 1.6;
/// A part with more vertices has rows for a thinner layer. More rows cost time, and slow the
/// descent.
inline constexpr double few_vertices = 80;
/// A curve's radii are differences over an angle as large as the slack, within these bounds. Less
/// is lost in rounding.
inline constexpr double least_difference = 1e-11;
inline constexpr double most_difference = 1e-2;
/// A superball is flat along an axis where its normal leans less than this towards it, and bends
/// there by at least the second times that angle. Less holds the normal more stiffly.
inline constexpr double flat_slope = 0.1;
inline constexpr double least_bend = 0.01;
/// The curvature of a pair of balls with a smaller multiplier is not worth working out.
inline constexpr double idle_multiplier = 1e-4;

}  // namespace etr::detail::tuning
