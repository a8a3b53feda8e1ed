// The first facilities: a solution without the capacities, by the search that would run without them.
import { UflError } from '../../../problem/errors.js';
import { allItems } from '../../../problem/groups.js';
import type { Goal } from '../../../problem/problem.js';
import type { FiniteEffort } from '../../../problem/types.js';
import { facilitiesText } from '../../constraints/feasibility.js';
import { costUnder } from '../../goal.js';
import { joinFacilities } from '../../layout/layout.js';
import { PairSpace } from '../../spaces/pairs.js';
import { type Facilities, type Space } from '../../spaces/space.js';
import { TableSpace } from '../../spaces/table.js';
import type { Found } from '../search.js';
import { CAPACITY } from './parameters.js';
import type { Job } from './plan.js';
import { denseTable, sparseTable } from './reach-table.js';

/** Runs the pipeline without limits. */
export type SolveFreely = (space: Space, goal: Goal, effort: FiniteEffort) => Promise<Found>;

export interface Seed extends Omit<Found, 'layout'> {
  facilities: Facilities;
  /**
   * `final`: the search knew all limits but the capacities. `free`: it knew none, so its answer stands only if it keeps
   * them all and leaves nobody out. `rough`: it needs more search in any case.
   */
  standing: 'final' | 'free' | 'rough';
}

export async function seedFor(job: Job, solveFreely: SolveFreely): Promise<Seed> {
  const { network, goal } = job;
  const { space, existing } = network;
  if (goal.kind === 'count' && goal.count === existing.sites.length)
    return { facilities: existing, standing: 'rough', partCount: 1 };
  const knowsPairs = fitsTable(job) || network.ground.pairsWithin !== undefined;
  try {
    return await (network.reach < Infinity && knowsPairs ? seedInTable : seedInSpace)(job, solveFreely);
  } catch (error) {
    if (!(error instanceof UflError && error.code === 'infeasible')) throw error;
    if (space.siteCount === undefined || network.mayLeaveClients || !error.message.includes('this is proven'))
      return { facilities: existing, standing: 'rough', partCount: 1 };
    if (goal.kind === 'price' || network.reach === Infinity) throw error;
    throw new UflError(
      'infeasible',
      `No ${facilitiesText(goal.count)} at these sites can reach every client within maxDistance ${network.reach}: ` +
        'this is proven. Raise k or maxDistance, or give a penalty.',
    );
  }
}

function fitsTable({ network, budget }: Job): boolean {
  const { space, existing, mayLeaveClients, ground } = network;
  const rows = space.weights.length;
  const { factor, most } = CAPACITY.coverCells;
  const mustCover = !mayLeaveClients && ground.pairsWithin === undefined;
  const cells = mustCover ? Math.min(most, factor * budget.seedCells) : budget.seedCells;
  return rows * ((space.siteCount ?? rows) + existing.sites.length) <= cells;
}

/** Where capacities will reshape the seed, and trials can reach all of it, its last digits are not worth their time. */
function effortFor({ network, clients, effort }: Job): FiniteEffort {
  const isReshaped = network.hasCapacities && clients.rows.length < CAPACITY.smallProblem;
  return isReshaped && effort === 'best' ? 'default' : effort;
}

async function seedInSpace(job: Job, solveFreely: SolveFreely): Promise<Seed> {
  const { network, goal } = job;
  const { space, existing } = network;
  // Several facilities may share a place only where one cannot hold all that is there.
  const places = Math.max(
    existing.sites.length,
    space.siteCount ?? space.weights.filter((weight) => weight > 0).length,
  );
  const isCut = goal.kind === 'count' && network.hasCapacities && goal.count > places;
  const { layout, ...found } = await solveFreely(
    space,
    isCut ? { kind: 'count', count: places } : goal,
    effortFor(job),
  );
  const lowerBound = found.lowerBound === Infinity ? costUnder(goal, space, layout) : found.lowerBound;
  const isBound = !isCut && !network.mayLeaveClients && !space.forbidden;
  return {
    ...found,
    lowerBound: isBound ? lowerBound : undefined,
    wholeCosts: false,
    facilities: network.adopt(layout.facilities),
    standing: isCut ? 'rough' : 'free',
  };
}

/** A pair out of reach is forbidden, and one more existing facility charges the penalty. Free facilities stand at points. */
async function seedInTable(job: Job, solveFreely: SolveFreely): Promise<Seed> {
  const { session, network, goal } = job;
  const { space, existing, clients } = network;
  const rows = allItems(space.weights.length);
  const taken = new Set(existing.sites);
  const sites =
    space.siteCount === undefined ? undefined : allItems(space.siteCount).filter((site) => !taken.has(site));
  const closed = sites ? space.atSites!(sites) : space.near(rows);
  const places = joinFacilities(existing, closed);
  const standing = existing.sites.length + Number(network.mayLeaveClients);
  const width = standing + closed.sites.length;
  const costs = await (fitsTable(job) ? denseTable : sparseTable)(job, places);
  if (!costs) return seedInSpace(job, solveFreely);

  const weights = new Float64Array(rows.length);
  clients.rows.forEach((row, client) => (weights[row] += clients.weights[client]));
  const quota = goal.kind === 'count' ? Math.min(closed.sites.length, goal.count - existing.sites.length) : 0;
  const sitePrices =
    space.sitePrices && Float64Array.from({ length: width }, (_, i) => space.sitePrices![sites![i - standing]] ?? 0);
  const tableGoal: Goal = goal.kind === 'count' ? { kind: 'count', count: standing + quota } : { ...goal, sitePrices };
  const terms = { weights, existing: allItems(standing), goal: tableGoal };
  const table =
    'data' in costs
      ? await TableSpace.open(session, { kind: 'table', costs, ...terms })
      : new PairSpace(session, { kind: 'pairs', costs, ...terms });
  const { layout, ...found } = await solveFreely(table, tableGoal, effortFor(job));

  const opened = layout.facilities.sites.subarray(standing).map((column) => column - standing);
  const chosen = sites ? space.atSites!(opened.map((index) => sites[index])) : space.near(opened);
  const isExact = found.lowerBound === Infinity && !weights.includes(0);
  const lowerBound = isExact ? costUnder(tableGoal, table, layout) : found.lowerBound;
  return {
    ...found,
    lowerBound: sites && lowerBound !== Infinity ? lowerBound : undefined,
    wholeCosts: false,
    facilities: network.adopt(joinFacilities(existing, chosen)),
    standing: sites ? 'final' : 'rough',
  };
}
