// Capacities, reach, penalties and starts at scale. Every answer is checked by plain loops.
import { solve, UNSERVED } from 'ufl-webgpu';
import { samplePoints } from 'ufl-webgpu/io';
import { THREADS } from '../support/bench.js';
import { GLOVE } from '../support/embeddings.js';
import { atLeast, atMost, figure, percent, say, table, times, whole } from '../support/report.js';

async function timed(points, options) {
  const started = performance.now();
  const solution = await solve(points, { threads: THREADS, backend: 'cpu', ...options });
  const seconds = (performance.now() - started) / 1000;
  const sizes = new Uint32Array(solution.count);
  for (const label of solution.labels) if (label !== UNSERVED) sizes[label]++;
  if (sizes.some((size) => size > options.capacity)) throw new Error('A facility is overloaded.');
  return { ...solution, seconds };
}

const plane = (count, shape, seed = 1) => samplePoints({ count, dimensions: 2, shape, seed });

/** Ten times the points, with clusters of the same size. */
async function growth({ shrink }) {
  const rows = [];
  for (const full of [0.9, 1]) {
    const seconds = [];
    for (const count of [1e5, 1e6].map((size) => 500 * Math.ceil(size / shrink / 500)))
      seconds.push((await timed(plane(count, 'blobs'), { k: count / 500, capacity: Math.ceil(500 / full) })).seconds);
    rows.push({
      Full: percent(full),
      'Seconds for 100,000': figure(seconds[0]),
      'Seconds for a million': figure(seconds[1]),
      Ratio: atMost(seconds[1] / seconds[0], 13, times),
    });
  }
  table(rows);
}

/** One point in a hundred is replaced, and the solve starts from the old facilities. */
async function restarts({ shrink }) {
  const rows = [];
  const cases = [
    [{ count: 2e5, dimensions: 2 }, { k: 400 }],
    [
      { count: 2e4, dimensions: 2 },
      { openingCost: 20, sites: 'points' },
    ],
    [{ count: 5e4, dimensions: 64, shape: 'manifold', intrinsicDimensions: 4 }, { k: 100 }],
    [
      { count: 2e4, dimensions: 2 },
      { k: 200, capacity: 115 },
    ],
  ];
  for (const [shape, options] of cases) {
    const count = Math.ceil(shape.count / shrink);
    const { data, dimensions } = samplePoints({ ...shape, count: Math.ceil(1.01 * count) + 1 });
    const before = { data: data.slice(0, count * dimensions), dimensions };
    const after = { data: before.data.slice(), dimensions };
    for (let row = 0, spare = count; row < count; row += 100, spare++)
      after.data.set(data.subarray(spare * dimensions, (spare + 1) * dimensions), row * dimensions);
    const old = await timed(before, options);
    const fresh = await timed(after, options);
    const warm = await timed(after, { ...options, start: old.facilities });
    const kept = old.labels.filter((label, row) => row % 100 > 0 && label === warm.labels[row]).length;
    rows.push({
      Input: `${whole(count)} × ${dimensions}, ${Object.entries(options).flat().join(' ')}`,
      'Seconds afresh': figure(fresh.seconds),
      'Time from the start': atMost(warm.seconds / fresh.seconds, 1 / 3, times),
      'Cost above afresh': atMost(warm.cost / fresh.cost - 1, 0.001, percent),
      'Labels kept': atLeast(kept / (0.99 * count), 0.95, percent),
    });
  }
  table(rows);
}

/** GloVe in clusters of equal size, beside the same solve without a capacity. */
async function balanced({ shrink }) {
  const { data, dimensions } = (await GLOVE.load(1)).points;
  const k = Math.ceil(200 / shrink);
  const points = { data: data.subarray(0, 500 * k * dimensions), dimensions };
  const free = await timed(points, { k });
  const even = await timed(points, { k, capacity: 500 });
  table([
    {
      Input: `GloVe, first ${whole(500 * k)}`,
      'Seconds, free': figure(free.seconds),
      'Time, balanced': atMost(even.seconds / free.seconds, 5, times),
      'Cost above free': percent(even.cost / free.cost - 1),
    },
  ]);
}

export async function depots(bench) {
  for (const part of [balanced, growth, restarts]) if (bench.includes(part.name)) await part(bench);
  say('One run each, all in one process.');
}
