// Finds which of several sets of facilities has the cheapest assignment. All get a little work, and then the better
// half gets twice as much, until one is left.
import { anneal } from './anneal.js';
import { CAPACITY } from './parameters.js';
import { better, type Job, type Plan, scoreOf, withoutIdle } from './priced-layout.js';

export interface Contender {
  plan: Plan;
  /** No assignment to its facilities costs less. */
  bound: number;
}

export async function successiveHalving(
  job: Job,
  incumbent: Plan,
  field: Contender[],
  starters: number,
  work: number,
): Promise<Plan> {
  const stages = 1 + Math.ceil(Math.log2(Math.min(starters, field.length)));
  let best = incumbent;
  for (let places = starters; places > 0 && !job.session.run.outOfTime(); places = field.length >> 1) {
    const { cost, violation } = scoreOf(job, best);
    field = field
      .filter(({ bound }) => violation > 0 || bound < cost * (1 - 1e-9))
      .sort((a, b) => (better(job, a.plan, b.plan) === a.plan ? -1 : 1))
      .slice(0, places);
    for (const contender of field) {
      contender.plan = await reassign(job, contender.plan, work / stages / field.length);
      best = better(job, best, withoutIdle(job, contender.plan));
    }
  }
  return best;
}

/** Anneals the assignment alone. */
export function reassign(job: Job, plan: Plan, work: number): Promise<Plan> {
  return anneal(job, plan, {
    rounds: 1,
    work,
    temperature: CAPACITY.benders.assignmentTemperature,
    depth: 2,
    movesSites: false,
  });
}
