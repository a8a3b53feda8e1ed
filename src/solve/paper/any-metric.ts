// Algorithm 5: the approximation scheme for any metric, with facilities at the items.
import type { Session } from '../../backend/session.js';
import { metricBalls } from '../../decompose/metric-balls.js';
import { allItems, pick } from '../../problem/groups.js';
import type { PartOutcome } from '../../problem/types.js';
import type { Space } from '../spaces/space.js';
import { withSpace } from '../spaces/open.js';
import { approximateOn, type Approximation } from './approx.js';
import { bestOverK } from './k-median.js';
import { partitionItems, type Scheme, type SchemeResult, solveEach } from './scheme.js';
import { TRIANGLE_SLACK } from '../../decompose/extent.js';

/** `space` has the scheme's items as both clients and sites. */
export async function solveAnyMetric(scheme: Scheme, space: Space): Promise<SchemeResult> {
  const { session, weights, distance } = scheme;
  const { run } = session;
  const seed = await approximateOn(scheme, session, allItems(weights.length));
  const partition = await run.stage('decompose', () =>
    partitionItems(scheme, seed, metricBalls(weights.length, distance, run)),
  );
  const open = new Set<number>();
  const outcomes = await solveEach(scheme, partition, async (onCpu, members) => {
    const { sites, outcome } = await solvePart(onCpu, scheme, members);
    for (const site of sites) open.add(site);
    return outcome;
  });
  const facilities = space.near(Uint32Array.from(open));
  return { facilities, partOf: partition.partOf, outcomes, dimensions: facilities.centres.dimensions };
}

/** Lines 12 to 15. The candidates that are no members take part as clients without weight. */
async function solvePart(
  session: Session,
  scheme: Scheme,
  members: Uint32Array,
): Promise<{ sites: Uint32Array; outcome: PartOutcome }> {
  const { price, epsilon } = scheme;
  const approx = await approximateOn(scheme, session, members);
  const unfinished = { sites: pick(members, approx.sites), outcome: 'unfinished' as const };
  if (session.run.outOfTime()) return unfinished;
  const items = await withCandidates(scheme, members, approx);
  return withSpace(
    session,
    scheme.restrict(items, pick(scheme.weights, items).fill(0, members.length)),
    async ({ space, present }) => {
      const { layout, value, outcome } = await bestOverK(session, space, { price, epsilon, limit: approx.cost });
      return outcome === 'unfinished' && value > approx.cost
        ? unfinished
        : { sites: pick(items, present(layout.facilities).sites!), outcome };
    },
  );
}

/**
 * Line 8: the members, and then the other items that an optimal solution of the part could open. Such a solution has a
 * facility within (price + 2 · load) / demand of each facility g of `approx`, or opening g would pay.
 * So whatever serves a member of g's cluster lies within that distance of g plus twice the member's own.
 */
async function withCandidates(
  { session, weights, distance, price }: Scheme,
  members: Uint32Array,
  { sites, labels, distances }: Approximation,
): Promise<Uint32Array> {
  const clusters = Array.from(sites, (site) => ({ centre: members[site], demand: 0, load: 0, farthest: 0 }));
  members.forEach((item, position) => {
    const cluster = clusters[labels[position]];
    cluster.demand += weights[item];
    cluster.load += weights[item] * distances[position];
    cluster.farthest = Math.max(cluster.farthest, distances[position]);
  });
  const pivot = members[0];
  const balls = clusters.map(({ centre, demand, load, farthest }) => ({
    centre,
    radius: (price + 2 * load) / demand + 2 * farthest,
    gap: distance(pivot, centre),
  }));
  const reach = TRIANGLE_SLACK * balls.reduce((most, { radius, gap }) => Math.max(most, gap + radius), 0);
  const items = new Set(members);
  await session.run.inBlocks(weights.length, 256, (first, end) => {
    for (let item = first; item < end; item++) {
      if (
        distance(pivot, item) <= reach &&
        !items.has(item) &&
        balls.some(({ centre, radius }) => distance(centre, item) <= radius)
      )
        items.add(item);
    }
  });
  return Uint32Array.from(items);
}
