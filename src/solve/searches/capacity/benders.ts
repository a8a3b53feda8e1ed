// Chooses sites by Benders' method. Where prices are high and capacities tight, the best sets of sites differ in many
// places at once, so trials do not lead from one to another. Here cuts propose a set, its Lagrangian bound gives a new
// cut, and a set that the bound does not rule out gets an assignment.
import { NONE } from '../../../backend/backend.js';
import { CLOSED, Lagrangian, OPEN } from '../../../certify/capacities/lagrangian.js';
import { ascend } from '../../../certify/capacities/volume.js';
import { allItems, pick, sumOf } from '../../../problem/groups.js';
import { firstBids, siteProblemOf } from '../../constraints/site-problem.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import type { Facilities } from '../../spaces/space.js';
import { assign } from './location-allocation.js';
import { Cuts } from './cuts.js';
import { CAPACITY } from './parameters.js';
import { better, countOf, type Job, nearestPlan, type Plan, scoreOf, withoutIdle } from './priced-layout.js';
import { reassign, successiveHalving, type Contender } from './successive-halving.js';

/** The bound over all sites, with the existing ones open. */
interface Root {
  sites: Facilities;
  lagrangian: Lagrangian;
  bids: Float64Array;
  bound: number;
  /** By site: how far it is open in the bound's fractional solution. */
  shares: Float64Array;
}

/** Whether prices choose among sites, and those are few enough for each client to list all that it might use. */
export function suitsBenders({ goal, network, clients }: Job, plan: Plan): boolean {
  const { siteCount = Infinity, hasCapacities } = network;
  const listed = Math.min(siteCount, (CAPACITY.trials.openDepth * siteCount) / Math.max(1, countOf(plan)));
  return goal.kind === 'price' && hasCapacities && clients.rows.length * listed <= CAPACITY.benders.mostEntries;
}

export async function chooseSites(job: Job, incumbent: Plan, work: number): Promise<Plan> {
  const { halvingShare, firstTry, patience, contenders } = CAPACITY.benders;
  const searchWork = (1 - halvingShare) * work;
  const trialWork = firstTry * job.clients.rows.length;
  const root = await relax(job, incumbent, searchWork / 2);
  const proposer = new Proposer(job, root);
  const field: Contender[] = [];
  let best = incumbent;
  for (let misses = 0; misses < patience * job.budget.trialRounds && !job.session.run.outOfTime();) {
    const target = targetOf(job, best);
    if (
      root.bound >= target * (1 - 1e-9) ||
      (proposer.steps + field.length * trialWork > searchWork && field.length > 0)
    )
      break;
    const proposal = await proposer.next(target);
    misses = proposal && proposer.steps < searchWork ? 0 : misses + 1;
    if (!proposal || proposal.bound >= target) continue;
    const assigned = await assign(job, await nearestPlan(job, proposal.facilities));
    const plan = await reassign(job, assigned, trialWork);
    field.push({ plan, bound: proposal.bound });
    best = better(job, best, withoutIdle(job, plan));
  }
  return successiveHalving(job, best, field, contenders, halvingShare * work);
}

/** Only a bound under this is of interest. */
function targetOf(job: Job, plan: Plan): number {
  const { cost, violation } = scoreOf(job, plan);
  return violation > 0 ? 2 * cost : cost;
}

async function relax(job: Job, plan: Plan, lastStep: number): Promise<Root> {
  const { network, clients } = job;
  const { mostEntries, knapsackBranches, root: pace } = CAPACITY.benders;
  const sites = joinFacilities(network.existing, network.atSites(network.freeSites()));
  const width = Math.min(sites.sites.length, Math.ceil(mostEntries / clients.rows.length));
  const lists = await network.ground.rank(clients.rows, sites, { width, reach: network.reach });
  const lagrangian = new Lagrangian(siteProblemOf(job, sites, lists, countOf(plan)), knapsackBranches);
  const unserved = network.mayLeaveClients ? network.limits.penalty : 0;
  const paid = clients.weights.map((weight, i) => weight * (plan.labels[i] === NONE ? unserved : plan.distances[i]));
  const bids = firstBids(lagrangian.problem, paid, scoreOf(job, plan).cost);
  const ascent = { ...pace, bids, states: allFree(job, sites), target: targetOf(job, plan), lastStep };
  return { sites, lagrangian, bids, ...(await ascend(job.session.run, lagrangian, ascent)) };
}

function allFree({ existingCapacities }: Job, { sites }: Facilities): Uint8Array {
  return new Uint8Array(sites.length).fill(OPEN, 0, existingCapacities.length);
}

class Proposer {
  /** The sites among which it chooses. */
  private readonly core: Uint32Array;
  private readonly coreStates: Uint8Array;
  private readonly cuts: Cuts;
  /** By site of the core: whether the last proposal opened it. */
  private chosen: Uint8Array;

  constructor(
    private readonly job: Job,
    private readonly root: Root,
  ) {
    const { lagrangian, bids, sites, shares } = root;
    const { capacities, leastCapacity } = lagrangian.problem;
    const { core, cuts } = CAPACITY.benders;
    const fixedCount = job.existingCapacities.length;
    this.coreStates = allFree(job, sites);
    lagrangian.evaluate(bids, this.coreStates);
    const unitCosts = lagrangian.values.map((value, site) =>
      lagrangian.opened[site] > 0 ? -Infinity : value / Math.min(capacities[site], leastCapacity || 1),
    );
    const order = allItems(capacities.length)
      .subarray(fixedCount)
      .sort((a, b) => unitCosts[a] - unitCosts[b] || 0);
    this.core = order.subarray(0, core.spare + core.perOpen * sumOf(shares));
    for (const site of order.subarray(this.core.length)) this.coreStates[site] = CLOSED;
    this.chosen = Uint8Array.from(this.core, (site) => Number(lagrangian.opened[site] > 0));
    const needed = leastCapacity - sumOf(capacities.subarray(0, fixedCount));
    const held = pick(capacities, this.core).map((capacity) => Math.min(capacity, 2 * leastCapacity));
    this.cuts = new Cuts(held, needed, cuts, job.session.random);
    this.addCut(bids);
  }

  get steps(): number {
    return this.root.lagrangian.steps + this.cuts.steps;
  }

  /** An untried set of facilities for which no cut reaches `target`, with a bound on what they cost. */
  async next(target: number): Promise<{ facilities: Facilities; bound: number } | undefined> {
    const { job, root, core } = this;
    const { moves, temperature, overshoot, set: pace } = CAPACITY.benders;
    const first = temperature * job.session.random.uniform() * (target - root.bound);
    const chosen = this.cuts.propose(this.chosen, target, moves * core.length, first);
    if (!chosen) return undefined;
    this.chosen = chosen;
    const states = this.coreStates.slice();
    core.forEach((site, index) => (states[site] = chosen[index] ? OPEN : CLOSED));
    const bids = root.bids.slice();
    const ascent = { ...pace, states, bids, target: target * (1 + overshoot), enough: target, lastStep: Infinity };
    const { bound } = await ascend(job.session.run, root.lagrangian, ascent);
    this.addCut(bids);
    const open = allItems(states.length).filter((site) => states[site] === OPEN);
    return { facilities: selectFacilities(root.sites, open), bound };
  }

  private addCut(bids: Float64Array): void {
    const { lagrangian } = this.root;
    lagrangian.evaluate(bids, this.coreStates);
    const existing = lagrangian.values.subarray(0, this.job.existingCapacities.length);
    this.cuts.add(sumOf(bids) + sumOf(existing), pick(lagrangian.values, this.core));
  }
}
