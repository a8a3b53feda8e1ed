// The `capacity` search, for every problem with limits. It starts from a solution without capacities, deals facilities
// by demand, alternates multipliers with median steps, and anneals.
import { NONE } from '../../../backend/backend.js';
import type { Session } from '../../../backend/session.js';
import { sumOf } from '../../../problem/groups.js';
import type { Network } from '../../constraints/network.js';
import type { Layout } from '../../spaces/space.js';
import type { Task } from '../../steps/index.js';
import type { Found, SearchRequest } from '../search.js';
import { improveSeed, improveStart, type Report } from './improve.js';
import { CAPACITY } from './parameters.js';
import { countOf, isFeasible, type Job, nearestPlan, type Plan, remeasure, withoutIdle } from './priced-layout.js';
import { notFound } from './feasibility.js';
import { fitGoal } from './apportion.js';

export { searchCover } from './cover.js';

/** The share of the mean weight that a weightless client gets while the search runs. */
const TRACE = 1e-9;

/** `request.start` is a solution without the capacities. */
export const searchCapacity = (task: Task, request: SearchRequest): Promise<Found> =>
  search(task, request, improveSeed);

/** `request.start` is the caller's. */
export const adaptStart = (task: Task, request: SearchRequest): Promise<Found> => search(task, request, improveStart);

async function search({ session, network }: Task, request: SearchRequest, improve: typeof improveSeed): Promise<Found> {
  const { run } = session;
  const job = jobFor(session, network!, request);
  const nearest = await run.stage('assign', () => nearestPlan(job, fitGoal(job, request.start!.facilities)));
  const report: Report = (fraction, cost) => request.report('capacity', fraction, cost);
  const plan = await run.stage('capacity', () => improve(job, nearest, report));
  await remeasure(job, plan);
  if (!isFeasible(job, plan)) throw notFound(job, plan);
  return { layout: layoutOf(network!, withoutIdle(job, plan)), isFinished: true };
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
