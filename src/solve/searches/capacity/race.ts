// Finds which of several sets of facilities has the cheapest assignment. All get a little work, and then the better
// half gets twice as much, until one is left.
import { emptyLists } from '../../constraints/grounds/ground.js';
import { Annealer } from './annealer.js';
import { listOpen, mergeLists } from './lists.js';
import { CAPACITY } from './parameters.js';
import { better, countOf, type Job, type Plan, scoreOf, withoutIdle } from './plan.js';

export interface Runner {
  plan: Plan;
  /** No assignment to its facilities costs less. */
  bound: number;
}

export async function race(job: Job, incumbent: Plan, field: Runner[], starters: number, work: number): Promise<Plan> {
  const heats = 1 + Math.ceil(Math.log2(Math.min(starters, field.length)));
  let best = incumbent;
  for (let places = starters; places > 0 && !job.session.run.outOfTime(); places = field.length >> 1) {
    const { cost, violation } = scoreOf(job, best);
    field = field
      .filter(({ bound }) => violation > 0 || bound < cost * (1 - 1e-9))
      .sort((a, b) => (better(job, a.plan, b.plan) === a.plan ? -1 : 1))
      .slice(0, places);
    for (const runner of field) {
      runner.plan = await reassign(job, runner.plan, work / heats / field.length);
      best = better(job, best, withoutIdle(job, runner.plan));
    }
  }
  return best;
}

/** Anneals the assignment alone. */
export async function reassign(job: Job, plan: Plan, work: number): Promise<Plan> {
  const open = await listOpen(job, plan, 2 * CAPACITY.trials.openDepth);
  const lists = await mergeLists(job, open, emptyLists(plan.labels.length, 0), countOf(plan));
  const annealer = await Annealer.load(job, plan, plan.facilities, lists);
  await annealer.cool(work, [CAPACITY.benders.assignmentHeat, 0], false);
  return better(job, plan, annealer.result());
}
