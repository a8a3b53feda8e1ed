// Best-first branch and bound. It branches on sites under the Lagrangian bound, and searches the assignments of each
// set of sites that the bound leaves, within an allowance that doubles each time the set comes up.
import FlatQueue from 'flatqueue';
import { NONE } from '../../../backend/backend.js';
import { CLOSED, FREE, Lagrangian, OPEN, type SiteProblem } from '../../../certify/capacities/lagrangian.js';
import { ascend } from '../../../certify/capacities/volume.js';
import { allItems, pick, sumOf } from '../../../problem/groups.js';
import type { Run } from '../../../problem/run.js';
import type { Relaxation } from '../../constraints/relaxation.js';
import { multipliersOf, type Transport } from './transport.js';
import { AssignmentSearch } from './whole-assignment.js';

const KNAPSACK_BRANCHES = 100;
/** The volume algorithm at one node, which starts from its parent's bids. */
const PACE = { iterations: 30, freshness: 0.3, stride: 0.3 };
/** A set's first allowance, as a share of its gap to the best cost. */
const FIRST_ALLOWANCE = 1 / 64;
/** A solution must be cheaper by this share to count. */
const ROUNDING = 1e-9;

/** The open sites, and for each client its place among them, or NONE. */
export interface Best {
  open: Uint32Array;
  labels: Uint32Array;
}

export interface Outcome {
  /** Absent if no solution under the given cost was found. */
  best?: Best;
  /** No solution costs less. It is Infinity where the search is complete, so that none beats the best. */
  bound: number;
}

/** The lists of `problem` must be whole. `cost` is that of a known solution, or else above that of any. */
export async function branchAndBound(run: Run, problem: Relaxation, cost: number, work: number): Promise<Outcome> {
  const lagrangian = new Lagrangian(problem, KNAPSACK_BRANCHES);
  const queue = new FlatQueue<() => Promise<void>>();
  let best: Best | undefined;
  let cutoff = cost * (1 - ROUNDING);
  let assignmentSteps = 0;
  const workLeft = (): number => work - lagrangian.steps - assignmentSteps;

  /** `floor` is a bound that holds for these states already. */
  async function branch(states: Uint8Array, bids: Float64Array, floor: number): Promise<void> {
    const open = allItems(states.length).filter((site) => states[site] === OPEN);
    const free = allItems(states.length).filter((site) => states[site] === FREE);
    const isSet = free.length === 0 || open.length === problem.count;
    const ascent = { ...PACE, states, bids, target: cutoff / (1 - ROUNDING), lastStep: work };
    const { bound, shares } = await ascend(run, lagrangian, ascent);
    if (bound > floor) floor = bound;
    if (floor >= cutoff) return;
    if (isSet) return queueSet(open, floor);
    const site = free.reduce((most, other) => (shares[other] > shares[most] ? other : most));
    for (const state of [OPEN, CLOSED])
      queue.push(() => branch(states.slice().fill(state, site, site + 1), bids.slice(), floor), floor);
  }

  function queueSet(open: Uint32Array, floor: number): void {
    const transport = transportOf(problem, open);
    const multipliers = multipliersOf(transport);
    assignmentSteps += transport.costs.length ** 2 * (open.length + 1);
    if (!multipliers) return;
    const search = new AssignmentSearch(transport, multipliers);
    const prices = sumOf(pick(problem.prices, open));
    const least = prices + search.bound;
    const deepen = (proven: number): void =>
      queue.push(async () => {
        const ceiling = Math.min(cutoff, proven + Math.max(proven - least, FIRST_ALLOWANCE * (cutoff - least)));
        const { columns, steps } = await search.cheapest(run, ceiling - prices, workLeft());
        assignmentSteps += steps;
        if (columns) {
          cutoff =
            (1 - ROUNDING) * columns.reduce((sum, column, client) => sum + transport.costs[client][column], prices);
          best = { open, labels: columns.map((column) => (column < open.length ? column : NONE)) };
        }
        deepen(workLeft() > 0 && !run.outOfTime() ? ceiling : proven);
      }, proven);
    deepen(least > floor ? least : floor);
  }

  queue.push(() => branch(problem.states, problem.bids, 0), 0);
  const lowest = (): number => queue.peekValue() ?? Infinity;
  while (lowest() < cutoff && workLeft() > 0 && !run.outOfTime()) await queue.pop()!();
  run.operations += work - workLeft();
  return { best, bound: lowest() >= cutoff ? Infinity : lowest() };
}

function transportOf(
  { width, sites, costs, ceilings, demands, capacities }: SiteProblem,
  open: Uint32Array,
): Transport {
  const rows = Array.from(ceilings, (ceiling, client) => {
    const listed = sites.subarray(client * width, (client + 1) * width);
    return [
      ...Array.from(open, (site) => (listed.includes(site) ? costs[client * width + listed.indexOf(site)] : Infinity)),
      ceiling,
    ];
  });
  // Whole demands cannot use a fraction of a unit, and the relaxation is tighter for knowing that.
  const usable = demands.every(Number.isInteger) ? Math.floor : (capacity: number) => capacity;
  return { costs: rows, demands, capacities: [...pick(capacities, open).map(usable), Infinity] };
}
