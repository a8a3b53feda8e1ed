// Chooses sites by the Lagrangian bound. Where prices are high and capacities tight, the best sets of sites differ in
// many places at once, so trials do not lead from one to another. A search over open and closed sites does.
import FlatQueue from 'flatqueue';
import { NONE } from '../../../backend/backend.js';
import { CLOSED, FREE, Lagrangian, OPEN } from '../../../certify/capacities/lagrangian.js';
import { ascend, type Summit } from '../../../certify/capacities/volume.js';
import { allItems, sumOf } from '../../../problem/groups.js';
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

export async function branchOnSites(job: Job, incumbent: Plan, work: number): Promise<Plan> {
  const { raceShare, runners } = CAPACITY.branching;
  const { sites, lagrangian, root } = await relax(job, incumbent);
  const tree = new SiteTree(job, sites, lagrangian, incumbent, (1 - raceShare) * work);
  await tree.explore(root);
  if (process.env.D) console.log(tree.field.map((r) => `${r.bound | 0}:${scoreOf(job, r.plan).cost | 0}`).join(' '), tree.tried.size, tree.waiting.length, tree.waiting.peekValue()); // TUNE
  return race(job, tree.best, tree.field, runners, raceShare * work);
}

class SiteTree {
  /** The sets of sites that have got an assignment. */
  readonly field: Runner[] = [];
  private readonly waiting = new FlatQueue<Branch>();
  private readonly tried = new Set<string>();
  /** Only a bound under this is of interest. */
  private target: number;

  constructor(
    private readonly job: Job,
    private readonly sites: Facilities,
    private readonly lagrangian: Lagrangian,
    public best: Plan,
    private lastStep: number,
  ) {
    this.target = targetOf(job, best);
  }

  /** Dives again and again, each time from the branch with the least bound. */
  async explore(root: Branch): Promise<void> {
    const { lagrangian, waiting } = this;
    const { rootIterations, iterations } = CAPACITY.branching;
    for (let branch: Branch | undefined = root; branch; branch ??= waiting.pop()) {
      if (lagrangian.steps >= this.lastStep || this.job.session.run.outOfTime()) return;
      const { states, bound }: Branch = branch;
      const bids: Float64Array = branch.bids.slice();
      const isRoot: boolean = branch === root;
      branch = undefined;
      if (bound >= this.target) continue;
      const summit = await this.ascend(states, bids, isRoot ? rootIterations : iterations, this.lastStep);
      if (summit.bound >= this.target) continue;
      if (isRoot) closeUnlikely(lagrangian, states, summit.shares);
      await this.trySites(summit.fittest, bids);
      branch = this.split({ states, bids, bound: summit.bound }, summit.shares);
    }
  }

  private ascend(states: Uint8Array, bids: Float64Array, iterations: number, lastStep: number): Promise<Summit> {
    const { freshness } = CAPACITY.branching;
    const target = this.target * (1 + 1e-6);
    return ascend(this.job.session.run, this.lagrangian, { states, bids, target, iterations, freshness, lastStep });
  }

  /** Most sets fail on their bound, which is much quicker than an assignment. */
  private async trySites(opened: Float64Array, bids: Float64Array): Promise<void> {
    const { job } = this;
    const { iterations, firstTry } = CAPACITY.branching;
    const open = allItems(opened.length).filter((site) => opened[site] > 0);
    if (this.tried.has(open.join())) return;
    this.tried.add(open.join());
    const states = Uint8Array.from(opened, (share) => (share > 0 ? OPEN : CLOSED));
    const { bound } = await this.ascend(states, bids.slice(), 2 * iterations, Infinity);
    if (bound >= this.target) return;
    const work = firstTry * job.clients.rows.length;
    const plan = await reassign(job, await assign(job, await nearestPlan(job, selectFacilities(this.sites, open))), work);
    this.lastStep -= work;
    this.field.push({ plan, bound });
    this.best = better(job, this.best, withoutIdle(job, plan));
    this.target = targetOf(job, this.best);
  }

  /** Decides the site that is most in doubt as its share suggests. The other way waits. */
  private split(branch: Branch, shares: Float64Array): Branch | undefined {
    const { capacities, leastCapacity } = this.lagrangian.problem;
    const doubtOf = (site: number): number =>
      shares[site] * (1 - shares[site]) * Math.min(capacities[site], leastCapacity || 1);
    const free = allItems(shares.length).filter((site) => branch.states[site] === FREE);
    if (free.length === 0) return undefined;
    const site = free.reduce((most, other) => (doubtOf(other) > doubtOf(most) ? other : most));
    const [likely, unlikely] = (shares[site] > CAPACITY.branching.opensFrom ? [OPEN, CLOSED] : [CLOSED, OPEN]).map((state) => ({
      ...branch,
      states: branch.states.slice().fill(state, site, site + 1),
    }));
    this.waiting.push(unlikely, branch.bound);
    return likely;
  }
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

/** Keeps the sites that are partly open, and those that cost least for their capacity. Iterations get much quicker. */
function closeUnlikely({ values, problem }: Lagrangian, states: Uint8Array, shares: Float64Array): void {
  const { core, settled } = CAPACITY.branching;
  const unitCost = (site: number): number =>
    shares[site] > settled ? -Infinity : values[site] / Math.min(problem.capacities[site], problem.leastCapacity || 1);
  const order = allItems(states.length).sort((a, b) => unitCost(a) - unitCost(b) || 0);
  for (const site of order.subarray(core.spare + core.perOpen * sumOf(shares)))
    if (states[site] === FREE && shares[site] <= settled) states[site] = CLOSED;
}
