// Lower bounds under constraints. At sites the Lagrangian bound counts them all. Elsewhere the bound of the problem
// without capacities and reach holds too, as constraints only make a solution dearer.
import { Lagrangian } from '../../certify/capacities/lagrangian.js';
import { ascend } from '../../certify/capacities/volume.js';
import { lowerBound } from '../../certify/index.js';
import type { Incumbent } from '../../certify/relaxation.js';
import { evaluate, LOAD_ROUNDING } from '../../problem/evaluate.js';
import { sumOf } from '../../problem/groups.js';
import type { Run } from '../../problem/run.js';
import { inInputOrder } from '../spaces/open.js';
import type { Layout } from '../spaces/space.js';
import type { Task } from '../steps/index.js';
import { type Constrained, demandToHold } from './constrained.js';
import { relax } from './relaxation.js';
import { outwardOf } from './translate.js';

const BOUND = {
  /** The most entries of all clients' lists, at about 35 bytes each. */
  mostEntries: 4e6,
  /** Lists that hold the sites of fewer facilities than this give too weak a bound to be worth its time. */
  leastDepth: 1.5,
  /** Each ascent starts afresh from the best bids, with half the freshness of the one before. */
  ascents: 3,
  pace: { freshness: 0.1, stride: 0.1, iterations: 500, lastStep: 3e9 },
  knapsackBranches: 400,
  /** The most steps for listing the sites, where that needs every pair. */
  mostListing: 1.25e9,
};

/** No solution within the constraints costs less. `layout` is one, and `solution` is the same as the caller sees it. */
export async function constrainedBound(
  { problem: posed, open }: Task,
  problem: Constrained,
  { layout, solution }: { layout: Layout; solution: Incumbent },
  show: Run['report'],
): Promise<number> {
  const { session, space, rows, penalty } = problem;
  const { bound, isComplete } = await lagrangianBound(problem, layout);
  const best = Math.max(bound, pricesForDemand(problem));
  if (isComplete || layout.count === 0 || posed.kind === 'table') return best;

  const nearest = await space.ranker.rank(rows, layout.facilities, { width: 1, reach: Infinity });
  const outward = outwardOf(problem, open);
  const labels = inInputOrder(outward, nearest.facilities);
  const distances = inInputOrder(outward, nearest.distances).map((distance) => Math.min(distance, penalty));
  return Math.max(best, await lowerBound(posed, { ...solution, labels, distances, penalty }, session.run, show));
}

async function lagrangianBound(problem: Constrained, layout: Layout): Promise<{ bound: number; isComplete: boolean }> {
  const { session, space, sites, rows } = problem;
  const none = { bound: 0, isComplete: false };
  if (sites.count === undefined) return none;
  const pairs = rows.length * sites.count;
  const isShallow = BOUND.mostEntries / pairs < Math.min(1, BOUND.leastDepth / layout.count);
  const isMeasured = space.view !== undefined;
  if (isMeasured && (isShallow || space.ranker.stepsPerPair * pairs > BOUND.mostListing)) return none;

  const relaxation = await relax(problem, layout, BOUND.mostEntries);
  const { bids, states, width } = relaxation;
  const lagrangian = new Lagrangian(relaxation, BOUND.knapsackBranches);
  const ascent = { ...BOUND.pace, bids, states, target: evaluate(problem, layout).value };
  let bound = 0;
  for (let turn = 0; turn < BOUND.ascents; turn++, ascent.freshness /= 2)
    bound = Math.max(bound, (await ascend(session.run, lagrangian, ascent)).bound);
  return { bound, isComplete: width === states.length };
}

/** At a price, free facilities cost at least as many as the demand needs. */
function pricesForDemand(problem: Constrained): number {
  const { goal } = problem;
  const { capacity, existingCapacities } = problem.constraints;
  if (goal.kind === 'count' || goal.sitePrices || typeof capacity !== 'number') return 0;
  const lacking = demandToHold(problem) / (1 + 2 * LOAD_ROUNDING) - sumOf(existingCapacities);
  return lacking > 0 ? goal.price * Math.ceil(lacking / capacity) : 0;
}
