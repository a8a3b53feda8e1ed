// How the number of facilities grows as their price falls, measured on the sample and extended by a power law.
import type { Session } from '../../backend/session.js';
import { pick, sumOf } from '../../problem/groups.js';
import { copyRows } from '../../problem/points.js';
import type { Metric } from '../../problem/types.js';
import { sampleBySize } from '../../solve/layout/sample.js';
import { SAMPLE } from '../parameters.js';
import { attachRows, centresOf, nearestOfRows, placesOf } from '../tasks/cloud.js';
import type { Job } from './outcome.js';
import { loadSample, type Sample, type SampledRows } from './sample.js';

/** In intrinsic dimension δ the connection cost falls as count^(−1/δ), so the count goes as price^(−δ/(δ + 1)). */
export interface Growth {
  count: number;
  /** The connection cost of all points at that count. */
  cost: number;
  /** What one more facility would save at that count. It is 0 where the count serves all at no cost. */
  price: number;
  /** δ / (δ + 1). */
  exponent: number;
}

/** The facilities double this many times to reach their count, and once more to give the rate. */
const DOUBLINGS = 4;
/** They are drawn from this many rows for each of the count. */
const CANDIDATES_EACH = 4;

export const countAt = ({ count, price, exponent }: Growth, other: number): number =>
  count * (price / other) ** exponent;

/** Opens a facility for one in `rowsEach` rows of the sample. */
export async function measureGrowth(job: Job, sample: Sample, rowsEach: number): Promise<Growth> {
  const { coordinator, dataset } = job;
  const stage = { title: 'sample', name: 'growth', share: 0.005 };
  const count = Math.ceil(sample.size / rowsEach);
  const name = await coordinator.here<Growth>(
    stage,
    { count: sample.size, dimensions: dataset.dimensions },
    (session) => growthOf(session, loadSample(job, sample), dataset.metric, count),
  );
  return coordinator.folder.values(name);
}

/** Facilities open where rows pay most, so that no cluster is left out, and are judged on other rows. */
async function growthOf(session: Session, sample: SampledRows, metric: Metric, count: number): Promise<Growth> {
  const { points, weights } = sample;
  const order = session.random.permutation(weights.length);
  const candidates = order.subarray(0, CANDIDATES_EACH * count);
  const probeCount = Math.max(SAMPLE.probes.least, SAMPLE.probes.numbers / points.dimensions);
  const probes = order.subarray(candidates.length, candidates.length + probeCount);
  const flat = { count, cost: 0, price: 0, exponent: 1 };
  if (probes.length === 0) return flat;
  const costsOf = (rows: Uint32Array, facilities: number[]): Promise<Float64Array> =>
    session.cpu.arena.scope(async () => {
      const prepared = await attachRows(session, { points: copyRows(points, rows) }, metric);
      const centres = centresOf(placesOf(copyRows(points, facilities), metric));
      const { distances } = await nearestOfRows(prepared, centres, 'close');
      return pick(weights, rows).map((weight, i) => weight * distances[i]);
    });

  const open = [...candidates.subarray(0, Math.ceil(count / 2 ** DOUBLINGS))];
  const counts = [open.length];
  for (let doubling = 0; doubling <= DOUBLINGS; doubling++) {
    const costs = await costsOf(candidates, open);
    sampleBySize(costs, open.length, session.random, (row) => open.push(candidates[row]));
    counts.push(open.length);
  }
  const fewer = counts.at(-2)!;
  const costWith = async (facilities: number[]): Promise<number> =>
    (sumOf(await costsOf(probes, facilities)) * weights.length) / probes.length;
  const cost = await costWith(open);
  if (cost === 0 || fewer === open.length) return flat;
  const before = await costWith(open.slice(0, fewer));
  // Clusters that lie apart make the cost fall in steps, which is no rate to go on with.
  const slope = Math.min(1, Math.log(before / cost) / Math.log(open.length / fewer));
  return { count: open.length, cost, price: (slope * cost) / open.length, exponent: 1 / (1 + slope) };
}
