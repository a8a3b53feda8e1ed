// Chooses sites by the Lagrangian bound. Where prices are high and capacities tight, the best sets of sites differ in
// many places at once, so trials do not lead from one to another. A search over open and closed sites does.
import FlatQueue from 'flatqueue';
import { NONE } from '../../../backend/backend.js';
import { CLOSED, FREE, Lagrangian, OPEN } from '../../../certify/capacities/lagrangian.js';
import { ascend, type Summit } from '../../../certify/capacities/volume.js';
import { allItems } from '../../../problem/groups.js';
import { firstBids, siteProblemOf } from '../../constraints/site-problem.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import type { Facilities } from '../../spaces/space.js';
import { assign } from './alternate.js';
import { CAPACITY } from './parameters.js';
import { better, countOf, type Job, nearestPlan, type Plan, scoreOf, withoutIdle } from './plan.js';
import { race, reassign, type Runner } from './race.js';

/** Some sites decided, with the bids and the bound of the branch that it was split from. */
interface Branch {
  states: Uint8Array;
  bids: Float64Array;
  bound: number;
}

/** Whether prices choose among sites, and those are few enough for each client to list all that it might use. */
export function suitsBranching({ goal, network, clients }: Job, plan: Plan): boolean {
  const { siteCount = Infinity, hasCapacities } = network;
  const listed = Math.min(siteCount, (CAPACITY.trials.openDepth * siteCount) / Math.max(1, countOf(plan)));
  return goal.kind === 'price' && hasCapacities && clients.rows.length * listed <= CAPACITY.branching.mostEntries;
}

/** Dives to sets of sites, each time from the branch with the least bound. Then the best sets race. */
export async function branchOnSites(job: Job, incumbent: Plan, work: number): Promise<Plan> {
  const { run } = job.session;
  const { rootIterations, iterations, freshness, raceShare, firstTry, runners } = CAPACITY.branching;
  const { sites, lagrangian, root } = await relax(job, incumbent);
  const waiting = new FlatQueue<Branch>();
  const field: Runner[] = [];
  const trialWork = firstTry * job.clients.rows.length;
  const lastStep = (): number => (1 - raceShare) * work - field.length * trialWork;
  const enter = async (isOpen: (site: number) => boolean, bound: number): Promise<Plan> => {
    const facilities = selectFacilities(sites, allItems(sites.sites.length).filter(isOpen));
    field.push({ plan: await reassign(job, await assign(job, await nearestPlan(job, facilities)), trialWork), bound });
    return withoutIdle(job, field.at(-1)!.plan);
  };

  let best = incumbent;
  let target = targetOf(job, best);
  for (let branch: Branch | undefined = root; branch && lagrangian.steps < lastStep() && !run.outOfTime(); ) {
    const { states }: Branch = branch;
    const bids: Float64Array = branch.bids.slice();
    const ascent = { bids, states, target, freshness, lastStep: lastStep() };
    const summit: Summit | undefined =
      branch.bound < target
        ? await ascend(run, lagrangian, { ...ascent, iterations: branch === root ? rootIterations : iterations })
        : undefined;
    if (!summit || summit.bound >= target * (1 - 1e-9)) branch = waiting.pop();
    else if (states.includes(FREE)) branch = split({ states, bids, bound: summit.bound }, summit.shares, waiting);
    else {
      best = better(job, best, await enter((site) => states[site] === OPEN, summit.bound));
      target = targetOf(job, best);
      branch = waiting.pop();
    }
  }
  // A dive that was cut short still has a set of sites in hand.
  if (field.length === 0 && waiting.length > 0) await enter((site) => lagrangian.opened[site] > 0, 0);
  return race(job, best, field, runners, raceShare * work);
}

function targetOf(job: Job, plan: Plan): number {
  const { cost, violation } = scoreOf(job, plan);
  return violation > 0 ? 2 * cost : cost;
}

async function relax(job: Job, plan: Plan): Promise<{ sites: Facilities; lagrangian: Lagrangian; root: Branch }> {
  const { network, clients } = job;
  const sites = joinFacilities(network.existing, network.atSites(network.freeSites()));
  const width = Math.min(sites.sites.length, Math.ceil(CAPACITY.branching.mostEntries / clients.rows.length));
  const lists = await network.ground.rank(clients.rows, sites, { width, reach: network.reach });
  const lagrangian = new Lagrangian(siteProblemOf(job, sites, lists, countOf(plan)), CAPACITY.branching.knapsackBranches);
  const unserved = network.mayLeaveClients ? network.limits.penalty : 0;
  const paid = clients.weights.map((weight, i) => weight * (plan.labels[i] === NONE ? unserved : plan.distances[i]));
  const states = new Uint8Array(sites.sites.length).fill(OPEN, 0, job.existingCapacities.length);
  const bids = firstBids(lagrangian.problem, paid, scoreOf(job, plan).cost);
  return { sites, lagrangian, root: { states, bids, bound: 0 } };
}

/** Opens the doubtful sites that are most nearly open, or with none left, decides all. The other ways wait. */
function split(branch: Branch, shares: Float64Array, waiting: FlatQueue<Branch>): Branch {
  const { settled, doubtsPerStep } = CAPACITY.branching;
  const states = branch.states.slice();
  const free = allItems(states.length)
    .filter((site) => states[site] === FREE && shares[site] > settled)
    .sort((a, b) => shares[b] - shares[a]);
  const doubtful = free.filter((site) => shares[site] < 1 - settled);
  for (const site of doubtful.length > 0 ? doubtful.subarray(0, 1 + doubtful.length / doubtsPerStep) : free) {
    states[site] = CLOSED;
    // The more firmly a site is open, the more closing it will cost.
    waiting.push({ ...branch, states: states.slice() }, branch.bound * (1 + CAPACITY.branching.firmness * shares[site]));
    states[site] = OPEN;
  }
  return { ...branch, states: doubtful.length > 0 ? states : states.map((state) => (state === FREE ? CLOSED : state)) };
}
