// A device's labels come with verdicts, but nothing would show that its training went wrong. So before a device first
// trains, it and the CPU take the same few steps on a small cloud, and must agree.
import { allItems } from '../../problem/groups.js';
import { GEOMETRIES, lengthBetween } from '../../problem/metrics.js';
import { selectRows } from '../../problem/points.js';
import { Random } from '../../problem/random.js';
import { type Backend, GRID_REACH } from '../backend.js';
import type { ClusterStatistics } from '../trainer.js';
import { gpuFailed } from './device.js';

const [ROWS, CENTRES, DIMENSIONS] = [256, 8, 16];
/** The groups have a spread of 1 on each axis, and lie this far out, so that rounding changes no label. */
const APART = 20;
/** Rounding leaves centres and costs this close, as a share of the usual distance and of the cost. */
const TOLERANCE = 0.01;
const USUAL_DISTANCE = Math.sqrt(DIMENSIONS);

/** Rejects with `gpu-failed`. */
export async function checkTraining(gpu: Backend, cpu: Backend): Promise<void> {
  const expected = await trainOn(cpu);
  const { centres, cost } = await trainOn(gpu);
  const isNear = (centre: number): boolean =>
    lengthBetween('l2', centres, centre, expected.centres, centre) <= TOLERANCE * USUAL_DISTANCE;
  if (!allItems(CENTRES).every(isNear) || !(Math.abs(cost / expected.cost - 1) <= TOLERANCE))
    throw gpuFailed('a training step gave other results than on the CPU, so its driver is faulty');
}

async function trainOn(backend: Backend): Promise<ClusterStatistics> {
  const random = new Random(1);
  const data = Float32Array.from({ length: ROWS * DIMENSIONS }, () => random.gaussian());
  for (let row = 0; row < ROWS; row++) data[row * DIMENSIONS + (row % CENTRES)] += row % 2 === 0 ? APART : -APART;
  const points = { data, dimensions: DIMENSIONS };
  const weights = new Float64Array(ROWS).fill(1);
  const grid = { origin: new Float64Array(DIMENSIONS), scale: GRID_REACH / (2 * APART) };
  const resident = await backend.attach({ points, weights, geometry: GEOMETRIES.euclidean, grid });
  const batch = { first: 0, end: ROWS, memory: 0, inertia: 0, leastDistance: 1, mostDiscount: 0, relists: true };
  return resident.withTrainer!({ rows: allItems(ROWS), weights, grid, fixedCount: 0 }, (trainer) =>
    trainer.train({
      centres: selectRows(points, allItems(CENTRES)),
      neighbours: CENTRES,
      usualDistance: USUAL_DISTANCE,
      batches: [true, false].map((isDense) => ({ ...batch, isDense })),
      lostFrom: APART,
      probes: 0,
      cuts: { mostPieces: 1, clusters: 0, trainingRows: 0, steps: 0, outlierFactor: 0 },
    }),
  );
}
