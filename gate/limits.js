// What the gate allows. Costs are shares above the one compared with, and operations are ratios.
export const MOST_EXCESS = { fast: 0.05, default: 0.01, best: 0.01 };
export const MOST_MEAN_EXCESS = { default: 0.001, best: 0.001 };
/** Equal to HiGHS, within its tolerances. */
export const MOST_ABOVE_OPTIMUM = { fast: 0.05, default: 1e-6, best: 1e-6 };
export const SLACK_LIMIT_OPERATIONS = 1.2;
export const THRESHOLD = { excess: 0.01, operations: 3 };
/** Starting a call takes longer than this many operations, so across a threshold fewer count as this many. */
export const START_OPERATIONS = 1e7;
/** A case that takes longer has hung. Nothing else is timed. */
export const HUNG_SECONDS = 600;

export const percent = (share) => `${Number((100 * share).toPrecision(3))}%`;
