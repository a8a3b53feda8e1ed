// Shapes of graphs. Each gives the `input`, and where it plants a solution, the `planted` nodes.
import { roads } from '../../test/support/networks.js';
import { range } from '../../test/support/plain.js';

/** The hub and the longest spokes are best. */
function star(random, { count, groups }) {
  const lengths = range(count - 1, () => 1 + 9 * random.uniform());
  const tips = range(count - 1, (spoke) => spoke + 1);
  const longest = tips.toSorted((a, b) => lengths[b - 1] - lengths[a - 1]);
  return { input: { from: tips.map(() => 0), to: tips, lengths }, planted: [0, ...longest.slice(0, groups - 1)] };
}

export const GRAPH_SHAPES = {
  star,
  roads: (random, { count }) => ({ input: roads(random, count) }),
  'one-way-roads': (random, { count }) => ({ input: roads(random, count, { oneWay: 0.15, gaps: 0.1 }) }),
};
