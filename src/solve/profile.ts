// The few measured numbers from which a solve is planned. They do not depend on the seed.
import { type Centres, type Grid, GRID_REACH, type NearestTwo } from '../backend/backend.js';
import type { Session } from '../backend/session.js';
import { allItems, sumOf } from '../problem/groups.js';
import { embed, GEOMETRIES, lengthBetween } from '../problem/metrics.js';
import { LARGEST_COORDINATE, rowCount, rowOf, selectRows } from '../problem/points.js';
import type { PointProblem, Problem } from '../problem/problem.js';
import { Random } from '../problem/random.js';
import { rowCountOf } from '../problem/sparse.js';
import { quantile } from '../problem/statistics.js';
import type { Matrix, Metric } from '../problem/types.js';

export interface Profile {
  clients: number;
  /** Infinity where facilities may stand anywhere. */
  sites: number;
  /** 0 without coordinates. */
  dimensions: number;
  /** In a graph: the nodes and edges that one search for paths passes. */
  pathSteps?: number;
  /** Whether the search begins at a given layout. */
  hasStart?: boolean;
  /** Once the distances are held: whether they were made a table. */
  isTable?: boolean;
  /** For points that a grid holds sharply, and that are enough to tell. */
  shape?: Shape;
}

export interface Shape {
  intrinsicDimension: number;
  /** What the usual client pays to get to its neighbour. */
  spacing: number;
  grid: Grid;
}

const SHAPE = {
  /** Fewer points or axes are not measured. */
  fewestPoints: 16,
  fewestAxes: 6,
  /** Sums over more axes would overflow the kernels' integers. */
  mostAxes: 2 ** 15,
  /** This many points find their two nearest among three times as many others. */
  probes: 160,
  /** And again among this many. */
  fewOthers: 60,
  /** The grid's origin is the median, axis by axis, of this many points. */
  originPoints: 15,
  /** The grid reaches `margin` times as far as this share of the points, if it can. */
  bulk: 0.989,
  margin: 4,
  /** Neighbours must be this many times as far apart as rounding to the grid can move them. */
  sharpness: 6,
};

export async function profileOf(session: Session, problem: Problem): Promise<Profile> {
  const bare = (clients: number, sites: number): Profile => ({ clients, sites, dimensions: 0 });
  if (problem.kind === 'metric') return bare(problem.count, problem.count);
  if (problem.kind === 'table') return bare(rowCount(problem.costs), problem.costs.dimensions);
  if (problem.kind === 'pairs') return bare(rowCountOf(problem.costs), problem.costs.columnCount);
  if (problem.kind === 'graph') {
    const { clientNodes, siteNodes, inward } = problem;
    return { ...bare(clientNodes.length, siteNodes.length), pathSteps: rowCountOf(inward) + inward.values.length };
  }
  const { points, sites } = problem;
  return {
    clients: rowCount(points),
    sites: sites === 'anywhere' ? Infinity : rowCount(sites === 'points' ? points : sites),
    dimensions: points.dimensions,
    shape: await session.run.stage('prepare', () => session.cpu.arena.scope(() => shapeOf(session, problem))),
  };
}

export async function shapeOf(
  { cpu }: Session,
  { points, metric, weights, penalty }: Pick<PointProblem, 'points' | 'metric' | 'weights' | 'penalty'>,
): Promise<Shape | undefined> {
  const { dimensions } = points;
  if (rowCount(points) < SHAPE.fewestPoints || dimensions < SHAPE.fewestAxes || dimensions > SHAPE.mostAxes) return;
  // Threads take a while to start, and all points are about to be read.
  cpu.pool.expect(4 * points.data.length, cpu.run);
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
  // Under a penalty, far points are likely to go unserved, so they may not blur the grid for the others.
  const farthest = penalty === undefined ? Infinity : SHAPE.margin * quantile(lengths, 0.5) + penalty;
  const bulkReach = quantile(
    lengths.filter((length) => length <= farthest),
    SHAPE.bulk,
  );
  const scale = GRID_REACH / (SHAPE.margin * bulkReach);
  if (!(scale < LARGEST_COORDINATE)) return;

  const cloud = {
    points: probes,
    weights: new Float64Array(probeCount),
    geometry: GEOMETRIES.euclidean,
    grid: { origin, scale },
  };
  const resident = await cpu.attach(cloud);
  const nearest = await resident.nearestTwo(others);
  const { distances } = nearest;
  const ratios = ratiosOf(nearest);
  const gap = quantile(distances.filter(Boolean), 0.5);
  const leastScale = (SHAPE.sharpness * Math.sqrt(dimensions)) / gap;
  if (2 * ratios.length < probeCount || !(leastScale * bulkReach < GRID_REACH)) return;
  const few = { data: others.data.subarray(0, SHAPE.fewOthers * dimensions), dimensions };
  const meanWeight = weights ? sumOf(weights) / weights.length : 1;
  return {
    // Near-duplicates make any data look flat from near by, so it is also looked at from afar.
    intrinsicDimension: Math.max(dimensionBy(ratios), dimensionBy(ratiosOf(await resident.nearestTwo(few))) || 0),
    spacing: meanWeight * gap * (metric === 'manhattan' ? Math.sqrt(dimensions / 2) : 1),
    grid: { origin, scale: Math.max(scale, leastScale) },
  };
}

const ratiosOf = ({ distances, secondDistances }: NearestTwo): Float64Array =>
  distances.map((distance, probe) => secondDistances[probe] / distance).filter(Number.isFinite);

/** In D dimensions, the second neighbour is under 2^(1/D) times as far as the first for half of all points. */
const dimensionBy = (ratios: Float64Array): number => 1 / Math.log2(quantile(ratios, 0.5));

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
