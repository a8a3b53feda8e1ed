// Far outliers under a penalty add just their penalty, at every size.
import { MOST_EXCESS } from '../limits.js';
import { manyBlobs } from '../problems/many-blobs.js';
import { changed, OUTLIERS, withOutliers } from '../problems/changes.js';
import { randomFor } from '../problems/random.js';

const SPREAD = 0.2;
const MOST_AT_POINTS = 3000;
const MOST_QUICK_NUMBERS = 2e5;
const SIZES = [
  ...[100, 996, 3000, 10_000, 100_000].flatMap((count) => [2, 16, 384].map((dimensions) => ({ count, dimensions }))),
  ...[2, 384].map((dimensions) => ({ count: 1e6, dimensions })),
];
const CASES = SIZES.flatMap((size) =>
  ['anywhere', ...(size.count <= MOST_AT_POINTS ? ['at-points'] : [])].flatMap((form) =>
    ['k', 'price'].map((goal) => ({ ...size, form, goal })),
  ),
);

export const outliers = {
  count: () => CASES.length,
  isSlow: (_seed, number) => CASES[number].count * (CASES[number].dimensions + 20) > MOST_QUICK_NUMBERS,
  traits(_seed, number) {
    const { count, dimensions, form, goal } = CASES[number];
    return [`${count}-points`, `${dimensions}-dimensions`, form, goal];
  },

  async run(trial, seed, number) {
    const { count, dimensions, form, goal } = CASES[number];
    const random = randomFor(seed, 'outliers', number);
    const groups = random.whole(6, 12);
    const input = manyBlobs([seed, 'outliers', number], { count, dimensions, groups, spread: SPREAD });
    // The penalty is the data's diameter, so that it tempts no ordinary client.
    const penalty = 2 * (1 + SPREAD) * Math.sqrt(dimensions);
    // The price is about what a blob costs, and never so low that an outlier repays a facility.
    const price = Math.max(1.5 * penalty, (count / groups) * SPREAD * Math.sqrt(dimensions / 3));
    const options = { ...(goal === 'k' ? { k: groups } : { openingCost: price }), effort: 'default' };
    if (form === 'at-points') options.sites = 'points';

    const clean = { call: 'solve', input, options };
    const before = await trial.solve(clean);
    const { problem, added } = withOutliers(changed(clean, { penalty }), random.between(100, 1e6));
    const after = await trial.solve(problem);
    if (!before || !after) return;
    const rest = after.cost - added;
    const limit = MOST_EXCESS.default;
    trial.compare(problem, 'far outliers', { cost: rest, other: before.cost, what: 'the cost without them', limit });
    // With k, serving an outlier can be right, and then the rest may cost less than before.
    if (after.unserved === OUTLIERS)
      trial.compare(clean, 'far outliers', { cost: before.cost, other: rest, what: 'the cost beside outliers', limit });
  },
};
