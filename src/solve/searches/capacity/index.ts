// The `capacity` search, for every problem with limits. It starts from a solution without capacities, deals facilities
// by demand, alternates tolls with median steps, and anneals.
import { NONE } from '../../../backend/backend.js';
import type { Session } from '../../../backend/session.js';
import { pick, sumOf } from '../../../problem/groups.js';
import { checkFeasible } from '../../constraints/feasibility.js';
import type { Network } from '../../constraints/network.js';
import type { Layout } from '../../spaces/space.js';
import type { Found, SearchRequest } from '../search.js';
import { improveSeed, improveStart, type Report } from './improve.js';
import { CAPACITY } from './parameters.js';
import { countOf, isFeasible, type Job, nearestPlan, type Plan, remeasure, withoutIdle } from './plan.js';
import { notFound } from './rescue.js';
import { type Seed, seedFor, type SolveFreely } from './seed.js';
import { fitGoal } from './spread.js';

/** The share of the mean weight that a weightless client gets while the search runs. */
const TRACE = 1e-9;
/** The share of the progress that the seed stands for. */
export const SEED_SHARE = 0.3;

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
  const { facilities, standing, ...seed }: Seed = start
    ? { facilities: start.facilities, standing: 'rough', partCount: 1 }
    : await seedFor(job, solveFreely);

  const fitted = fitGoal(job, facilities);
  let plan = await run.stage('assign', () => nearestPlan(job, fitted));
  const stands = standing === 'final' || (standing === 'free' && !plan.labels.includes(NONE));
  const isDone = stands && fitted === facilities && isFeasible(job, plan);
  const report: Report = (fraction, cost) => request.report('capacity', SEED_SHARE + (1 - SEED_SHARE) * fraction, cost);
  if (!isDone) plan = await run.stage('capacity', () => (start ? improveStart : improveSeed)(job, plan, report));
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
