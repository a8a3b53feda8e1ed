// Far-apart blobs of very unequal sizes: whether each gets its facility, with k given and with no price at all.
import { solve } from 'ufl-webgpu';
import { blobs as makeBlobs, matches, unequalSizes } from '../../test/support/blobs.js';
import { THREADS } from '../support/bench.js';
import { atLeast, table, whole } from '../support/report.js';

const SEEDS = 20;
/** In few dimensions a cut of the largest blob saves much, so blobs must lie far apart for the right count to be cheapest. */
const SHAPES = [2, 50, 384].flatMap((dimensions) =>
  [3, 20, 200].map((count) => ({
    dimensions,
    sizes: count < 200 ? unequalSizes(count, 5, 1000) : unequalSizes(count, 3, 100),
    apart: dimensions === 2 ? 500 : 20,
  })),
);

export async function blobs(bench) {
  const seeds = Math.ceil(SEEDS / bench.shrink);
  const rows = [];
  for (const shape of SHAPES) {
    const found = { count: 0, price: 0 };
    for (let seed = 1; seed <= seeds; seed++) {
      const { points, blobOf } = makeBlobs(seed, shape);
      for (const [goal, k] of [['count', shape.sizes.length], ['price']]) {
        const { labels } = await solve(points, { k, seed, backend: 'cpu', threads: THREADS });
        found[goal] += Number(matches(labels, blobOf));
      }
    }
    rows.push({
      Dimensions: shape.dimensions,
      Blobs: `${shape.sizes.length}, of ${shape.sizes[0]} to ${whole(shape.sizes.at(-1))} points`,
      [`Right with k, of ${seeds}`]: atLeast(found.count, Math.floor(0.95 * seeds), whole),
      'Right with no price': atLeast(found.price, Math.floor(0.95 * seeds), whole),
    });
  }
  table(rows);
}
