// solveMetric never sees a whole table. solveMatrix on that table, and its proven bound, are the yardstick.
import { expect, test } from 'vitest';
import { solveMatrix, solveMetric } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { range } from '../support/instances.js';
import { auditAssignment } from './audit.js';

function editDistance(a, b) {
  let row = range(b.length + 1);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++)
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + Number(a[i - 1] !== b[j - 1]));
    row = next;
  }
  return row[b.length];
}

function misspellings(random) {
  const letter = () => 'acgt'[random.below(4)];
  const roots = range(30, () => range(12, letter));
  const words = range(500, (i) =>
    range(random.below(4)).reduce(
      (word) => word.toSpliced(random.below(word.length), random.below(2), letter()),
      roots[i % 30],
    ),
  );
  return words.map((a) => words.map((b) => editDistance(a, b)));
}

/** Shortest paths in a grid of streets with random lengths, by Floyd and Warshall. */
function streets(random, side = 22) {
  const table = range(side * side, (a) => range(side * side, (b) => (a === b ? 0 : Infinity)));
  for (let a = 0; a < side * side; a++) {
    for (const b of [(a + 1) % side > 0 ? a + 1 : Infinity, a + side])
      if (b < side * side) table[a][b] = table[b][a] = 0.2 + 2 * random.uniform();
  }
  for (const [via, onward] of table.entries())
    for (const row of table) for (let b = 0; b < row.length; b++) row[b] = Math.min(row[b], row[via] + onward[b]);
  return table;
}

test.each([
  ['edit distance', misspellings, [3, 12]],
  ['shortest paths', streets, [4, 60]],
])('is within a hundredth of a proven bound under %s', async (_name, make, prices) => {
  const table = make(new Random(1));
  for (const openingCost of prices) {
    const solution = await solveMetric(table.length, (i, j) => table[i][j], { openingCost });
    auditAssignment(solution, (client, facility) => table[client][solution.sites[facility]], {
      paid: openingCost * solution.count,
    });
    const { lowerBound } = await solveMatrix(table, { openingCost, certify: true });
    expect(solution.cost / lowerBound).toBeLessThan(1.01);
  }
});
