// Measures whether the paper's premise holds. With many intrinsic dimensions a cluster has many neighbours, so that
// neither parts nor trees help, and `batches` is the better search.
import { type Centres, type Grid, GRID_REACH } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { allItems, sumOf } from '../../problem/groups.js';
import { embed, GEOMETRIES, lengthBetween } from '../../problem/metrics.js';
import { LARGEST_COORDINATE, rowCount, rowOf, selectRows } from '../../problem/points.js';
import { Random } from '../../problem/random.js';
import type { Matrix, Metric } from '../../problem/types.js';
import type { PointProblem } from '../../problem/problem.js';

const SHAPE = {
  /** Fewer points are searched thoroughly whatever their shape. */
  fewestPoints: 256,
  /** From this intrinsic dimension on, `batches` finds the cheaper solutions. */
  leastDimensions: 6,
  /** Sums over more axes would overflow the kernels' integers. */
  mostAxes: 2 ** 15,
  /** This many points find their two nearest among three times as many others. */
  probes: 160,
  /** The grid's origin is the median, axis by axis, of this many points. */
  originPoints: 15,
  /** The grid reaches this many times as far as all but the farthest hundredth of the points, if it can. */
  margin: 4,
  /** Neighbours must be this many times as far apart as rounding to the grid can move them. */
  sharpness: 6,
  /** Below a price of this share of the distance between neighbours, facilities stand at clients, as `parts` puts them. */
  leastPrice: 0.8,
};

type Measured = Pick<PointProblem, 'points' | 'metric' | 'goal' | 'weights'>;

/** A grid for `batches`, if the points suit that search. It does not depend on the seed. */
export async function gridIfDense({ cpu }: Session, problem: Measured): Promise<Grid | undefined> {
  const { points, metric } = problem;
  const { dimensions } = points;
  if (rowCount(points) < SHAPE.fewestPoints || dimensions < SHAPE.leastDimensions || dimensions > SHAPE.mostAxes)
    return;
  const sample = sampleOf(points, metric);
  if (!sample) return;
  const probeCount = rowCount(sample) >> 2;
  const probes = { data: sample.data.subarray(0, probeCount * dimensions), dimensions };
  const others = { data: sample.data.subarray(probes.data.length), dimensions };
  // The kernels subtract a float32 origin sooner.
  const origin = medianByAxis(sample).map((value) =>
    points.data.BYTES_PER_ELEMENT === 4 ? Math.fround(value) : value,
  );
  const place = { data: origin, dimensions };
  const lengths = Float64Array.from(allItems(rowCount(sample)), (row) => lengthBetween('l2', sample, row, place, 0));
  const bulkReach = quantile(lengths, 0.99);
  const scale = GRID_REACH / (SHAPE.margin * bulkReach);
  if (!(scale < LARGEST_COORDINATE)) return;

  const cloud = {
    points: probes,
    weights: new Float64Array(probeCount),
    geometry: GEOMETRIES.euclidean,
    grid: { origin, scale },
  };
  const { distances, secondDistances } = await (await cpu.attach(cloud)).nearestTwo(others);
  // In D dimensions, the second neighbour is under 2^(1/D) times as far as the first for half of all points.
  const ratios = distances.map((distance, probe) => secondDistances[probe] / distance).filter(Number.isFinite);
  if (2 * ratios.length < probeCount || 1 / Math.log2(quantile(ratios, 0.5)) < SHAPE.leastDimensions) return;

  const spacing = quantile(distances.filter(Boolean), 0.5);
  if (standAlone(problem, spacing)) return;
  const leastScale = (SHAPE.sharpness * Math.sqrt(dimensions)) / spacing;
  return leastScale * bulkReach < GRID_REACH ? { origin, scale: Math.max(scale, leastScale) } : undefined;
}

/** Whether the price is so low that most clients get a facility of their own. */
function standAlone({ goal, weights, metric, points }: Measured, spacing: number): boolean {
  if (goal?.kind !== 'price' || goal.sitePrices) return false;
  const meanWeight = weights ? sumOf(weights) / weights.length : 1;
  const stretch = metric === 'manhattan' ? Math.sqrt(points.dimensions / 2) : 1;
  return goal.price < SHAPE.leastPrice * meanWeight * spacing * stretch;
}

/** Embedded rows in random order. There are none if one is bad: taking the points in will say why. */
function sampleOf(points: Matrix, metric: Metric): Centres | undefined {
  const random = new Random(0);
  const count = rowCount(points);
  const size = Math.min(count, 4 * SHAPE.probes);
  const startOf = (stratum: number): number => Math.floor((stratum * count) / size);
  const rows = random.permutation(size).map((at) => startOf(at) + random.below(startOf(at + 1) - startOf(at)));
  const sample = selectRows(points, rows);
  for (let i = 0; i < sample.data.length; i++) if (!(Math.abs(sample.data[i]) <= LARGEST_COORDINATE)) return;
  if (metric !== 'cosine') return sample;
  const hasLength = (row: number): boolean => rowOf(sample, row).some((value) => value * value > 0);
  return allItems(size).every(hasLength) ? (embed(sample, metric, 'points') as Centres) : undefined;
}

function medianByAxis({ data, dimensions }: Centres): Float64Array {
  const values = new Float64Array(SHAPE.originPoints);
  return Float64Array.from(allItems(dimensions), (axis) => {
    for (let row = 0; row < values.length; row++) values[row] = data[row * dimensions + axis];
    return quantile(values, 0.5);
  });
}

/** It sorts `values`. */
function quantile(values: Float64Array, share: number): number {
  return values.sort()[Math.floor(share * (values.length - 1))];
}
