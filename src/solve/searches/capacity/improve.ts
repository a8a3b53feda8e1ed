// The steps from facilities that ignore the limits, or from a caller's start, to a good plan that keeps them.
import type { Facilities } from '../../spaces/space.js';
import { START } from '../../steps/start.js';
import { alternate, assign } from './location-allocation.js';
import { anneal, isListable } from './anneal.js';
import { chooseSites, suitsBenders } from './benders.js';
import { CAPACITY } from './parameters.js';
import { better, countOf, isFeasible, type Job, nearestPlan, type Plan, scoreOf, workFor } from './priced-layout.js';
import { recentre } from './recentre.js';
import { makeFeasible, openWhereNeeded } from './feasibility.js';
import { lift, sampleJob } from './sample.js';
import { apportion, fitGoal, strainOf } from './apportion.js';
import { dropFacilities } from './drop.js';

/** Receives the share that is done, and the cost of a feasible plan if there is one. */
export type Report = (fraction: number, cost?: number) => void;

/** `nearest` has each client at its nearest facility. */
export async function improveSeed(job: Job, nearest: Plan, report: Report): Promise<Plan> {
  const isStrained = (await strainOf(job, nearest)) > CAPACITY.apportionAbove;
  const facilities = isStrained ? fitGoal(job, apportion(job, nearest)) : nearest.facilities;
  const plan = await search(job, facilities, report);
  // A sample's best facilities may be worse for all clients than the seed's.
  const isSampled = !isStrained && sampleJob(job, facilities.sites.length) !== job;
  const rival = isSampled ? await alternate(job, nearest, job.budget.multiplierRounds / 2) : plan;
  return polish(job, await dropFacilities(job, await makeFeasible(job, better(job, plan, rival))));
}

/** A short search shows whether the start has much to gain. Only then, or at the best effort, the usual one runs. */
export async function improveStart(job: Job, nearest: Plan, report: Report): Promise<Plan> {
  const short = {
    rounds: 1,
    work: CAPACITY.startShare * workFor(job, countOf(nearest)),
    temperature: CAPACITY.benders.assignmentTemperature,
  };
  let given = await assign(job, nearest);
  const coarse = sampleJob(job, countOf(given));
  if (coarse === job && job.network.hasCapacities) given = await anneal(job, given, { ...short, movesSites: false });
  const moved = coarse === job && isListable(job, given, short.work) ? await anneal(job, given, short) : given;
  const probed = better(job, moved, await alternate(job, moved, 1));
  const gain = isFeasible(job, given) ? 1 - scoreOf(job, probed).cost / scoreOf(job, given).cost : Infinity;
  if (job.effort !== 'best' && !(gain > START.worthSearching)) return gain > START.worthMoving ? probed : given;

  const isStrained =
    gain > CAPACITY.apportionAbove &&
    (await strainOf(job, await nearestPlan(job, given.facilities))) > CAPACITY.apportionAbove;
  let plan = better(job, probed, await search(job, probed.facilities, report));
  if (isStrained) plan = better(job, plan, await improveSeed(job, await nearestPlan(job, given.facilities), report));
  return polish(job, await dropFacilities(job, await makeFeasible(job, plan)));
}

async function search(job: Job, facilities: Facilities, report: Report): Promise<Plan> {
  const { multiplierRounds, trialRounds } = job.budget;
  const coarse = sampleJob(job, facilities.sites.length);
  const work = workFor(coarse, facilities.sites.length);
  let plan = await alternate(coarse, await nearestPlan(coarse, facilities), multiplierRounds);
  plan = await openWhereNeeded(coarse, plan);
  const onRound = (done: number, best: Plan): void => {
    const { violation, cost } = scoreOf(coarse, best);
    report(0.2 + 0.7 * done, coarse === job && violation === 0 ? cost : undefined);
  };
  onRound(0, plan);
  if (isListable(coarse, plan, work / trialRounds))
    plan = await anneal(coarse, plan, { rounds: trialRounds, work, temperature: CAPACITY.trials.temperature, onRound });
  if (suitsBenders(coarse, plan)) plan = await chooseSites(coarse, plan, CAPACITY.benders.work * work);
  if (coarse === job) return plan;

  return alternate(job, await lift(job, coarse, plan), multiplierRounds / 8);
}

/** Median steps. Without capacities, each client then goes to its nearest facility. */
async function polish(job: Job, plan: Plan): Promise<Plan> {
  const passWork = plan.labels.length * (16 + plan.facilities.centres.dimensions);
  await recentre(job, plan, Math.max(1, Math.min(200, CAPACITY.medianWork / passWork)));
  return job.network.hasCapacities ? plan : better(job, await nearestPlan(job, plan.facilities), plan);
}
