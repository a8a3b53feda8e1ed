// Assignment by multipliers and median steps in turn. This is what carries large clusters, where one client matters little.
import { NONE } from '../../../backend/backend.js';
import { removeOverloads } from './ejection-chains.js';
import { listOpen, listRoomy, mergeLists } from './lists.js';
import { Assignment } from './assignment.js';
import { CAPACITY } from './parameters.js';
import { capacitiesOf, copyPlan, countOf, type Job, loadsOf, type Plan, scoreOf } from './priced-layout.js';
import { recentre } from './recentre.js';
import { adjustMultipliers, pressMultipliers } from './multipliers.js';

/** The result keeps the capacities if chains of ejections can make it. */
export async function alternate(job: Job, start: Plan, rounds: number): Promise<Plan> {
  const plan = copyPlan(start);
  let before = Infinity;
  const steps = job.network.ground.stepsPerPair * plan.labels.length * countOf(plan);
  const affordable = Math.max(2, Math.floor((rounds * CAPACITY.multipliers.stepsPerRound) / steps));
  for (let round = 0; round < Math.min(rounds, affordable) && !job.session.run.outOfTime(); round++) {
    await adjustMultipliers(await openAssignment(job, plan), CAPACITY.multipliers.sweeps);
    const cost = costWithMultipliers(job, plan);
    await recentre(job, plan, 1);
    if (Math.abs(before - cost) <= job.budget.stillGaining * cost) break;
    before = cost;
  }
  return assign(job, plan);
}

/** Assigns the clients to the plan's facilities, in place. */
export async function assign(job: Job, plan: Plan): Promise<Plan> {
  let assignment = await openAssignment(job, plan);
  await adjustMultipliers(assignment, CAPACITY.multipliers.sweeps);
  await pressMultipliers(assignment);
  await removeOverloads(assignment);
  // Room may lie beyond all lists.
  for (let before = Infinity, { overload } = scoreOf(job, plan); overload > 0 && overload < 0.95 * before;) {
    const roomy = await listRoomy(job, plan, widthFor(job));
    assignment = new Assignment(job, plan, await mergeLists(job, await listOpen(job, plan, widthFor(job)), roomy));
    await removeOverloads(assignment);
    before = overload;
    overload = scoreOf(job, plan).overload;
  }
  await assignment.fillRoom();
  return plan;
}

export function widthFor({ network }: Job): number {
  const { low, high } = CAPACITY.multipliers.width;
  return !network.hasCapacities ? 2 : network.ground.stepsPerPair === 0 ? low : high;
}

export async function openAssignment(job: Job, plan: Plan): Promise<Assignment> {
  const lists = await listOpen(job, plan, widthFor(job), job.network.hasCapacities);
  const assignment = new Assignment(job, plan, lists);
  for (let client = 0; client < plan.labels.length; client++) {
    const isNew = plan.labels[client] === NONE && !job.network.mayLeaveClients;
    if (isNew && lists.facilities[client * lists.width] !== NONE) assignment.move(client, client * lists.width);
  }
  return assignment;
}

/** About what the plan would cost once its loads met the capacities. */
function costWithMultipliers(job: Job, plan: Plan): number {
  const capacities = capacitiesOf(job, plan.facilities);
  const { cost, violation, stranded } = scoreOf(job, plan);
  const owed = loadsOf(job, plan).reduce(
    (sum, load, facility) =>
      sum + (plan.multipliers[facility] && plan.multipliers[facility] * (load - capacities[facility])),
    0,
  );
  return (cost + owed) * (stranded > 0 ? 1 + violation : 1);
}
