// The enumeration of Lemma 5.3: of all partitions of a few weighted clients into k clusters, the cheapest.
import type { Run } from '../../problem/run.js';
import { joinFacilities } from '../layout/layout.js';
import type { Facilities, Part, Space } from '../spaces/space.js';
import { atPlaces } from '../spaces/points.js';
import { GeometricMedian } from './geometric-median.js';

/** The work grows threefold with each client. */
export const MOST_ENUMERATED = 12;

export type Coreset = Pick<Part, 'clients' | 'weights'>;

/** The best single facility for each subset of a coreset. A subset is a mask with a bit for each client. */
interface SubsetMedians {
  costs: Float64Array;
  facilityOf(subset: number): Facilities;
}

/**
 * Gives the best facilities for the coreset, at most k of them. Partitions that share clusters share the work on them.
 */
export async function enumerate(
  run: Run,
  space: Space,
  coreset: Coreset,
  tolerance: number,
): Promise<(k: number) => Facilities> {
  const { costs, facilityOf } = await (space.siteCount === undefined
    ? mediansAnywhere(run, space, coreset, tolerance)
    : mediansAtSites(run, space, coreset));
  const splits: Split[] = [{ costs, firstClusters: Uint32Array.from(costs, (_, subset) => subset) }];
  return (k) => {
    while (splits.length < k) splits.push(withOneMore(splits[splits.length - 1], costs));
    const clusters: number[] = [];
    for (let rest = costs.length - 1; rest > 0; rest ^= clusters[clusters.length - 1])
      clusters.push(splits[k - 1 - clusters.length].firstClusters[rest]);
    return clusters.map(facilityOf).reduce(joinFacilities);
  };
}

/**
 * By subset: the cost of its best partition into some number of clusters, and the cluster that holds its lowest member.
 */
interface Split {
  costs: Float64Array;
  firstClusters: Uint32Array;
}

function withOneMore(fewer: Split, clusterCosts: Float64Array): Split {
  const costs = new Float64Array(clusterCosts.length).fill(Infinity, 1);
  const firstClusters = new Uint32Array(costs.length);
  for (let subset = 1; subset < costs.length; subset++) {
    const others = subset & (subset - 1);
    for (let rest = 0; ; rest = (rest - others) & others) {
      const cost = clusterCosts[subset ^ rest] + fewer.costs[rest];
      if (cost < costs[subset]) [costs[subset], firstClusters[subset]] = [cost, subset ^ rest];
      if (rest === others) break;
    }
  }
  return { costs, firstClusters };
}

async function mediansAnywhere(
  run: Run,
  space: Space,
  { clients, weights }: Coreset,
  tolerance: number,
): Promise<SubsetMedians> {
  const { centres: points } = space.near(clients);
  const positions = Array.from(clients, (_, position) => position);
  const medianOf = (subset: number): GeometricMedian => {
    const rows = positions.filter((position) => (subset >> position) & 1);
    const median = new GeometricMedian(
      points,
      rows,
      Float64Array.from(rows, (row) => weights[row]),
    );
    while (median.step(tolerance));
    return median;
  };
  const costs = new Float64Array(2 ** clients.length);
  await run.inBlocks(costs.length, 32 * points.data.length, (first, end) => {
    for (let subset = Math.max(1, first); subset < end; subset++) costs[subset] = medianOf(subset).cost;
  });
  return { costs, facilityOf: (subset) => atPlaces(medianOf(subset).centre) };
}

/** For a space whose clients are its sites. */
async function mediansAtSites(run: Run, space: Space, { clients, weights }: Coreset): Promise<SubsetMedians> {
  const toSites: Float64Array[] = [];
  for (const client of clients)
    toSites.push((await space.assign(space.near(Uint32Array.of(client)), { accuracy: 'exact' })).distances);
  const costs = new Float64Array(2 ** clients.length).fill(Infinity, 1);
  const sites = new Uint32Array(costs.length);
  const sums = new Float64Array(costs.length);
  await run.inBlocks(space.weights.length, costs.length, (first, end) => {
    for (let site = first; site < end; site++) {
      for (let subset = 1; subset < costs.length; subset++) {
        const highest = 31 - Math.clz32(subset);
        sums[subset] = sums[subset ^ (1 << highest)] + weights[highest] * toSites[highest][site];
        if (sums[subset] < costs[subset]) [costs[subset], sites[subset]] = [sums[subset], site];
      }
    }
  });
  return { costs, facilityOf: (subset) => space.near(Uint32Array.of(sites[subset])) };
}
