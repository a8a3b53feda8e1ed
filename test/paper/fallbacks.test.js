// The two tests of Algorithm 4, driven by maps that are bad for the input.
import { expect, test } from 'vitest';
import { project, solve } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { gaussianMatrix } from '../../src/reduce/gaussian-map.ts';
import { range } from '../support/instances.js';
import { audit } from '../solve/audit.js';

const ONTO_A_LINE = { method: 'paper', targetDimensions: 1, threads: 1 };

/** The first seed whose map stretches the x axis by a factor that `suits`. */
function seedThat(suits) {
  let seed = 0;
  while (!suits(Math.abs(gaussianMatrix(1, 2, new Random(seed)).data[0]))) seed++;
  return seed;
}

test('a part whose facilities the map brings together keeps its seed clustering', async () => {
  const {
    data: [x, y],
  } = await project(
    [
      [1, 0],
      [0, 1],
    ],
    { targetDimensions: 1 },
  );
  // The map takes the two groups to one place, so the clustering of the images could not tell them apart.
  const rows = range(40, (row) => [1000 * (row % 2) * y + 0.001 * row, -1000 * (row % 2) * x]);
  const solution = audit(rows, {}, await solve(rows, { ...ONTO_A_LINE, openingCost: 5 }));
  expect(solution.stats).toMatchObject({
    parts: 1,
    targetDimensions: 1,
    paper: { contracted: 1, expanded: 0, searched: 0 },
  });
  expect(solution.count).toBe(2);
  expect(solution.cost).toBeCloseTo(10.4, 3);
});

const ROWS = range(400, (row) => [row, 0]);
/** 20 facilities that serve 20 points each. */
const OPTIMUM = 4000;

test.each([
  ['shrinks by more than 1 + ε', 'contracted', (stretch) => stretch > 0.88 && stretch < 0.9],
  ['shrinks by less', 'searched', (stretch) => stretch > 0.92 && stretch < 0.94],
  ['stretches a little', 'searched', (stretch) => stretch > 1.2 && stretch < 1.3],
  ['stretches so much that the value passes its limit', 'expanded', (stretch) => stretch > 4.3],
])('under a map that %s, the part counts as %s', async (_name, outcome, suits) => {
  const options = { ...ONTO_A_LINE, openingCost: 100, seed: seedThat(suits) };
  const { stats, cost } = audit(ROWS, options, await solve(ROWS, options));
  expect([stats.parts, stats.paper[outcome]]).toEqual([1, 1]);
  // The best clustering of the points stretched 4.3 times would cost 27% more than the optimum.
  expect(cost / OPTIMUM).toBeLessThan(outcome === 'searched' ? 1.03 : 1.2);
});
