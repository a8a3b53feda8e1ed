// Lower bounds for a problem with limits. At sites the Lagrangian bound counts them all. Elsewhere the bound of the
// problem without capacities and reach holds too, as limits only make a solution dearer.
import { NONE } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { Lagrangian, OPEN } from '../../certify/capacities/lagrangian.js';
import { ascend } from '../../certify/capacities/volume.js';
import { type Incumbent } from '../../certify/relaxation.js';
import { lowerBound } from '../../certify/index.js';
import { evaluate, LOAD_ROUNDING } from '../../problem/evaluate.js';
import { sumOf } from '../../problem/groups.js';
import type { Goal, Problem } from '../../problem/problem.js';
import type { Run } from '../../problem/run.js';
import { joinFacilities } from '../layout/layout.js';
import { inInputOrder } from '../spaces/open.js';
import type { Layout } from '../spaces/space.js';
import type { Network } from './network.js';
import { firstBids, siteProblemOf } from './site-problem.js';

const BOUND = {
  /** The most entries of all clients' lists, at about 35 bytes each. */
  mostEntries: 4e6,
  /** Lists that hold the sites of fewer facilities than this give too weak a bound to be worth its time. */
  leastDepth: 1.5,
  /** Each ascent starts afresh from the best bids, with a longer memory than the one before. */
  freshness: [0.1, 0.04, 0.02],
  iterations: 500,
  knapsackBranches: 400,
  mostSteps: 3e9,
  /** The most steps for listing the sites, where that needs every pair. */
  mostListing: 2e10,
};

/** No solution within the limits costs less. `layout` is one, and `solution` is the same as the caller sees it. */
export async function boundWithLimits(
  session: Session,
  network: Network,
  problem: Problem & { goal: Goal },
  { layout, solution }: { layout: Layout; solution: Incumbent },
  show: Run['report'],
): Promise<number> {
  const { goal } = problem;
  const { bound, isComplete } = await lagrangianBound(session, network, goal, layout);
  const best = Math.max(bound, pricesForDemand(network, goal));
  if (isComplete || layout.count === 0 || problem.kind === 'table') return best;

  const { penalty } = network.limits;
  const nearest = await network.ground.rank(network.clients.rows, layout.facilities, { width: 1, reach: Infinity });
  const labels = inInputOrder(network.outward, nearest.facilities);
  const distances = inInputOrder(network.outward, nearest.distances).map((distance) => Math.min(distance, penalty));
  return Math.max(best, await lowerBound(problem, { ...solution, labels, distances, penalty }, session.run, show));
}

async function lagrangianBound(
  { run }: Session,
  network: Network,
  goal: Goal,
  layout: Layout,
): Promise<{ bound: number; isComplete: boolean }> {
  const { clients, existing, siteCount, ground, limits, reach } = network;
  const none = { bound: 0, isComplete: false };
  if (siteCount === undefined) return none;
  const sites = joinFacilities(existing, network.atSites(network.freeSites()));
  const total = sites.sites.length;
  const width = Math.min(total, Math.ceil(BOUND.mostEntries / clients.rows.length));
  const isShallow = width < Math.min(total, (BOUND.leastDepth * total) / Math.max(1, layout.count));
  const isMeasured = network.space.view !== undefined;
  if (isMeasured && (isShallow || 16 * ground.stepsPerPair * clients.rows.length * total > BOUND.mostListing))
    return none;

  const lists = await ground.rank(clients.rows, sites, { width, reach, isExact: true });
  const scope = { network, goal, clients, existingCapacities: limits.existingCapacities };
  const lagrangian = new Lagrangian(siteProblemOf(scope, sites, lists, layout.count), BOUND.knapsackBranches);
  const target = evaluate(network.termsFor(goal), layout).value;
  const paid = clients.weights.map(
    (weight, client) => weight * (layout.labels[client] === NONE ? limits.penalty : layout.distances[client]),
  );
  const bids = firstBids(lagrangian.problem, paid, target);
  const states = new Uint8Array(total).fill(OPEN, 0, existing.sites.length);
  let bound = 0;
  for (const freshness of BOUND.freshness) {
    const ascent = {
      bids,
      states,
      target,
      freshness,
      stride: 0.1,
      iterations: BOUND.iterations,
      lastStep: BOUND.mostSteps,
    };
    bound = Math.max(bound, (await ascend(run, lagrangian, ascent)).bound);
  }
  return { bound, isComplete: width === total };
}

/** At a price, free facilities cost at least as many as the demand needs. */
function pricesForDemand({ clients, limits, mayLeaveClients }: Network, goal: Goal): number {
  if (goal.kind === 'count' || goal.sitePrices || mayLeaveClients || typeof limits.capacity !== 'number') return 0;
  const lacking = sumOf(clients.demands) / (1 + 2 * LOAD_ROUNDING) - sumOf(limits.existingCapacities);
  return lacking > 0 ? goal.price * Math.ceil(lacking / limits.capacity) : 0;
}
