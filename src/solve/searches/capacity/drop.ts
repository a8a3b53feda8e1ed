// Closes free facilities that only maxDistance keeps open. Trials cannot: the neighbours must all move before the
// clients are in reach again. So one closes, and the rest are searched as a count, which may break the reach meanwhile.
import { NONE } from '../../../backend/backend.js';
import { allItems, sumOf } from '../../../problem/groups.js';
import { selectFacilities } from '../../layout/layout.js';
import { alternate } from './location-allocation.js';
import { anneal, isListable } from './anneal.js';
import { listOpen } from './lists.js';
import { CAPACITY } from './parameters.js';
import {
  better,
  capacitiesOf,
  countOf,
  isFeasible,
  type Job,
  nearestPlan,
  type Plan,
  priceAt,
  workFor,
} from './priced-layout.js';
import { cutSlices, joinSlices } from './slices.js';

/** The result is feasible if the plan is, and never dearer. */
export async function dropFacilities(job: Job, plan: Plan): Promise<Plan> {
  const { network, goal, budget } = job;
  const covers = network.siteCount === undefined && network.reach < Infinity && !network.mayLeaveClients;
  if (goal.kind !== 'price' || !covers || job.session.run.outOfTime() || !isFeasible(job, plan)) return plan;
  const clientCount = plan.labels.length;
  const slices = await cutSlices(job, plan, (CAPACITY.drop.sliceFacilities * clientCount) / countOf(plan));
  for (const slice of slices) {
    const work = (CAPACITY.drop.work * workFor(job, countOf(plan)) * slice.members.length) / clientCount;
    const steps = (budget.dropSteps * slice.members.length) / clientCount;
    slice.plan = await dropInSlice(slice.job, slice.plan, steps, work);
  }
  return joinSlices(job, slices);
}

async function dropInSlice(job: Job, start: Plan, steps: number, work: number): Promise<Plan> {
  const { patience, rounds, annealings } = CAPACITY.drop;
  const stepsPerRound =
    start.labels.length * (CAPACITY.drop.stepsPerClient + job.network.ground.stepsPerPair * countOf(start));
  let plan = start;
  let annealingsLeft = annealings;
  for (let failures = 0; failures < patience && steps > 0 && !job.session.run.outOfTime();) {
    const closing = (await spareFacilities(job, plan)).at(failures);
    if (closing === undefined) break;
    const kept = allItems(countOf(plan)).filter((facility) => facility !== closing);
    const counted: Job = { ...job, goal: { kind: 'count', count: kept.length }, reach: Infinity };
    let fewer = await nearestPlan(counted, selectFacilities(plan.facilities, kept));
    fewer = await alternate(counted, fewer, rounds);
    steps -= rounds * stepsPerRound;
    const share = work / annealings;
    if (!isFeasible(job, fewer) && annealingsLeft-- > 0 && isListable(job, fewer, share))
      fewer = await anneal(counted, fewer, {
        rounds: job.budget.trialRounds,
        work: share,
        temperature: CAPACITY.trials.temperature,
        endsIfFeasible: true,
      });
    plan = better(job, plan, fewer);
    failures = plan === fewer ? 0 : failures + 1;
  }
  return plan;
}

/** The new facilities that would close if there were no maxDistance. First come those whose clients would miss it least. */
async function spareFacilities(job: Job, plan: Plan): Promise<Uint32Array> {
  const { weights, demands } = job.clients;
  const count = countOf(plan);
  if (count < 2) return new Uint32Array(0);
  const { facilities, distances } = await listOpen({ ...job, reach: Infinity }, plan, 2);
  const losses = new Float64Array(count);
  const misses = new Float64Array(count);
  plan.labels.forEach((own, client) => {
    const second = distances[2 * client + Number(facilities[2 * client] === own)];
    losses[own] += weights[client] * (second - plan.distances[client]);
    misses[own] = Math.max(misses[own], second);
  });
  const capacities = capacitiesOf(job, plan.facilities);
  const fitsWithout = !job.network.hasCapacities || sumOf(capacities.subarray(0, count - 1)) >= sumOf(demands);
  return allItems(count)
    .subarray(job.existingCapacities.length)
    .filter((facility) => fitsWithout && losses[facility] < priceAt(job, NONE))
    .sort((a, b) => misses[a] - misses[b]);
}
