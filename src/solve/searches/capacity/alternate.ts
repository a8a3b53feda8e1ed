// Assignment by tolls and median steps in turn. This is what carries large clusters, where one client matters little.
import { NONE } from '../../../backend/backend.js';
import { removeOverloads } from './chains.js';
import { listOpen, listRoomy, mergeLists } from './lists.js';
import { Market } from './market.js';
import { CAPACITY } from './parameters.js';
import { capacitiesOf, copyPlan, countOf, type Job, loadsOf, type Plan, scoreOf } from './plan.js';
import { recentre } from './recentre.js';
import { adjustTolls, pressTolls } from './tolls.js';

/** The result keeps the capacities if chains of ejections can make it. */
export async function alternate(job: Job, start: Plan, rounds: number): Promise<Plan> {
  const plan = copyPlan(start);
  let before = Infinity;
  const steps = job.network.ground.stepsPerPair * plan.labels.length * countOf(plan);
  const affordable = Math.max(2, Math.floor((rounds * CAPACITY.tolls.stepsPerRound) / steps));
  for (let round = 0; round < Math.min(rounds, affordable) && !job.session.run.outOfTime(); round++) {
    await adjustTolls(await openMarket(job, plan), CAPACITY.tolls.sweeps);
    const cost = costWithTolls(job, plan);
    await recentre(job, plan, 1);
    if (Math.abs(before - cost) <= job.budget.stillGaining * cost) break;
    before = cost;
  }
  return assign(job, plan);
}

/** Assigns the clients to the plan's facilities, in place. */
export async function assign(job: Job, plan: Plan): Promise<Plan> {
  let market = await openMarket(job, plan);
  await adjustTolls(market, CAPACITY.tolls.sweeps);
  await pressTolls(market);
  await removeOverloads(market);
  // Room may lie beyond all lists.
  for (let before = Infinity, { overload } = scoreOf(job, plan); overload > 0 && overload < 0.95 * before;) {
    const roomy = await listRoomy(job, plan, widthFor(job));
    market = new Market(job, plan, await mergeLists(job, await listOpen(job, plan, widthFor(job)), roomy));
    await removeOverloads(market);
    before = overload;
    overload = scoreOf(job, plan).overload;
  }
  await market.fillRoom();
  return plan;
}

export function widthFor({ network }: Job): number {
  const { low, high } = CAPACITY.tolls.width;
  return !network.hasCapacities ? 2 : network.ground.stepsPerPair === 0 ? low : high;
}

export async function openMarket(job: Job, plan: Plan): Promise<Market> {
  const lists = await listOpen(job, plan, widthFor(job), job.network.hasCapacities);
  const market = new Market(job, plan, lists);
  for (let client = 0; client < plan.labels.length; client++) {
    const isNew = plan.labels[client] === NONE && !job.network.mayLeaveClients;
    if (isNew && lists.facilities[client * lists.width] !== NONE) market.move(client, client * lists.width);
  }
  return market;
}

/** About what the plan would cost once its loads met the capacities. */
function costWithTolls(job: Job, plan: Plan): number {
  const capacities = capacitiesOf(job, plan.facilities);
  const { cost, violation, stranded } = scoreOf(job, plan);
  const owed = loadsOf(job, plan).reduce(
    (sum, load, facility) => sum + (plan.tolls[facility] && plan.tolls[facility] * (load - capacities[facility])),
    0,
  );
  return (cost + owed) * (stranded > 0 ? 1 + violation : 1);
}
