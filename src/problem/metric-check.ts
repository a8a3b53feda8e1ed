// Tests a distance function on a sample. The solver and the certificate skip pairs on the strength of its being a
// metric.
import { UflError } from './errors.js';
import type { MetricProblem } from './problem.js';
import { Random } from './random.js';
import type { Run } from './run.js';

/** All pairs and triples of this many items are tested. */
const SAMPLE = 32;
/** Distances may have been summed in float32. */
const SLACK = 1 + 1e-5;

/**
 * Refuses a function that is not symmetric. Warns of one that breaks the triangle inequality, and returns whether it
 * holds.
 */
export async function checkMetric(run: Run, { count, distance }: MetricProblem): Promise<boolean> {
  const random = new Random(0);
  const drawn = new Set<number>();
  while (drawn.size < Math.min(count, SAMPLE)) drawn.add(random.below(count));
  const items = [...drawn].sort((a, b) => a - b);
  const rows: number[][] = [];
  for (const [a, item] of items.entries()) {
    await run.checkpoint();
    rows.push(items.map((other) => distance(item, other)));
    for (let b = 0; b < a; b++) checkSymmetry(items[b], item, rows[b][a], rows[a][b]);
  }
  for (let a = 0; a < items.length; a++) {
    for (let b = a + 1; b < items.length; b++) {
      const via = rows[a].findIndex((toVia, c) => rows[a][b] > SLACK * (toVia + rows[c][b]));
      if (via < 0) continue;
      run.warn(
        `Items ${items[a]}, ${items[via]} and ${items[b]} break the triangle inequality: distance(${items[a]}, ${items[b]}) is ` +
          `${rows[a][b]}, but the way through ${items[via]} is ${rows[a][via] + rows[via][b]}. ` +
          'Labels may not be nearest, and no lower bound is given. Use solveMatrix, which takes any costs.',
      );
      return false;
    }
  }
  return true;
}

function checkSymmetry(i: number, j: number, there: number, back: number): void {
  if (there <= SLACK * back && back <= SLACK * there) return;
  throw new UflError(
    'invalid-input',
    `distance(${i}, ${j}) is ${there}, but distance(${j}, ${i}) is ${back}. solveMetric needs a symmetric distance; ` +
      'for other costs use solveMatrix.',
  );
}
