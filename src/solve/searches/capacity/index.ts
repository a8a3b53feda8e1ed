// The `capacity` search, for every problem with limits. It starts from a solution without capacities, deals facilities
// by demand, alternates tolls with median steps, and anneals.
import { NONE } from '../../../backend/backend.js';
import type { Session } from '../../../backend/session.js';
import { pick, sumOf } from '../../../problem/groups.js';
import { checkFeasible } from '../../constraints/feasibility.js';
import type { Network } from '../../constraints/network.js';
import type { Layout } from '../../spaces/space.js';
import type { Found, SearchRequest } from '../search.js';
import { alternate, assign } from './alternate.js';
import { anneal } from './anneal.js';
import { chooseSites, suitsBenders } from './benders.js';
import { CAPACITY } from './parameters.js';
import { better, copyPlan, countOf, isFeasible, type Job, nearestPlan, type Plan, remeasure } from './plan.js';
import { scoreOf, withoutIdle } from './plan.js';
import { recentre } from './recentre.js';
import { notFound, openForStranded } from './rescue.js';
import { sampleJob } from './sample.js';
import { type Seed, seedFor, type SolveFreely } from './seed.js';
import { fitGoal, spread, strainOf } from './spread.js';

/** The share of the mean weight that a weightless client gets while the search runs. */
const TRACE = 1e-9;
/** Steps of work for the median steps at the end, which are at least 1 and at most 200. */
const MEDIAN_WORK = 1e7;
/** Lists are this many times as deep as usual in the attempts to make a plan feasible. */
const RESCUE_DEPTHS = [1, 2, 4];

/** `request.start` is a layout of the network. */
export async function searchCapacity(
  session: Session,
  network: Network,
  request: SearchRequest,
  solveFreely: SolveFreely,
): Promise<Found> {
  const { run } = session;
  const { start } = request;
  await checkFeasible(network, request.goal);
  const job = jobFor(session, network, request);
  const { facilities, knowsReach, ...seed }: Seed = start
    ? { facilities: start.facilities, knowsReach: false, partCount: 1 }
    : await seedFor(job, solveFreely);

  let plan = await run.stage('assign', () => nearestPlan(job, fitGoal(job, facilities)));
  const isDone = isFeasible(job, plan) && !start && (knowsReach || !plan.labels.includes(NONE));
  if (!isDone || (network.siteCount === undefined && seed.search === 'table'))
    plan = await run.stage('capacity', () => improve(job, plan, request));
  await remeasure(job, plan);
  if (!isFeasible(job, plan)) throw notFound(job, plan);
  return {
    ...seed,
    layout: layoutOf(network, withoutIdle(job, plan)),
    partOfClient: seed.partOfClient && pick(seed.partOfClient, network.clients.rows),
    search: isDone && seed.search ? seed.search : [seed.search, 'capacity'].filter(Boolean).join('+'),
  };
}

function jobFor(session: Session, network: Network, { goal, effort }: SearchRequest): Job {
  const { weights } = network.clients;
  const trace = (TRACE * sumOf(weights)) / weights.length;
  const mustMove = network.siteCount === undefined && goal.kind === 'count' && !network.mayLeaveClients;
  return {
    session,
    network,
    goal,
    effort,
    budget: CAPACITY.budgets[effort],
    clients: { ...network.clients, weights: weights.includes(0) ? weights.map((weight) => weight || trace) : weights },
    existingCapacities: network.limits.existingCapacities,
    reach: mustMove ? Infinity : network.reach,
  };
}

async function improve(job: Job, nearest: Plan, { start, report }: SearchRequest): Promise<Plan> {
  const { budget } = job;
  report('capacity', 0.3);
  const isStrained = !start && (await strainOf(job, nearest)) > CAPACITY.spreadAbove;
  const facilities = isStrained ? fitGoal(job, spread(job, nearest)) : nearest.facilities;
  const coarse = sampleJob(job, facilities.sites.length);
  const given = start && (await assign(job, copyPlan(nearest)));

  let plan = await alternate(coarse, await nearestPlan(coarse, facilities), budget.tollRounds);
  plan = await cover(coarse, plan);
  report('capacity', 0.4);
  const work = workFor(coarse);
  if (listingSteps(coarse, plan) * budget.trialRounds <= work)
    plan = await anneal(coarse, plan, {
      rounds: budget.trialRounds,
      work,
      heat: CAPACITY.trials.heat,
      onRound(done, best) {
        const { violation, cost } = scoreOf(coarse, best);
        report('capacity', 0.4 + 0.55 * done, coarse === job && violation === 0 ? cost : undefined);
      },
    });
  if (suitsBenders(coarse, plan)) plan = await chooseSites(coarse, plan, CAPACITY.benders.work * work);
  if (coarse !== job) {
    const labels = new Uint32Array(job.clients.rows.length).fill(NONE);
    const lifted = { ...plan, labels, distances: new Float64Array(labels.length).fill(Infinity) };
    plan = await alternate(job, lifted, budget.tollRounds / 4);
    if (!isStrained) plan = better(job, plan, await alternate(job, nearest, budget.tollRounds / 2));
  }
  if (given) plan = better(job, given, plan);
  return polish(job, await rescue(job, plan));
}

function workFor({ budget, clients }: Job): number {
  return Math.min(budget.mostWork, Math.max(budget.leastWork, budget.workPerClient * clients.rows.length));
}

/** What it takes to list the candidates of one round, where that needs every pair. */
function listingSteps({ network, clients }: Job, plan: Plan): number {
  const sites = Math.min(network.siteCount ?? Infinity, (1 + CAPACITY.trials.candidates.least) * countOf(plan));
  return network.ground.stepsPerPair * clients.rows.length * sites;
}

async function cover(job: Job, plan: Plan): Promise<Plan> {
  if (job.goal.kind === 'count' || isFeasible(job, plan)) return plan;
  return better(job, plan, await openForStranded(job, plan));
}

async function rescue(job: Job, start: Plan): Promise<Plan> {
  let plan = await cover(job, start);
  for (const depth of RESCUE_DEPTHS) {
    if (isFeasible(job, plan)) break;
    const work = workFor({ ...job, budget: CAPACITY.budgets.default });
    plan = await anneal(job, plan, { rounds: 8, work, heat: depth * CAPACITY.trials.heat, depth });
  }
  return plan;
}

/** Median steps, and each client at the nearest facility that has room for it. */
async function polish(job: Job, plan: Plan): Promise<Plan> {
  const passWork = plan.labels.length * (16 + plan.facilities.centres.dimensions);
  await recentre(job, plan, Math.max(1, Math.min(200, MEDIAN_WORK / passWork)));
  return job.network.hasCapacities ? plan : better(job, await nearestPlan(job, plan.facilities), plan);
}

function layoutOf({ clients: { weights }, limits }: Network, plan: Plan): Layout {
  const { facilities, labels, distances } = plan;
  const loads = new Float64Array(countOf(plan));
  let penalties = 0;
  for (let client = 0; client < labels.length; client++) {
    if (labels[client] === NONE) penalties += weights[client] * limits.penalty;
    else loads[labels[client]] += weights[client] * distances[client];
  }
  return { facilities, count: loads.length, labels, distances, loads, connectionCost: sumOf(loads) + penalties };
}
