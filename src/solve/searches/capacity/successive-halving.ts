// Finds which of several sets of facilities has the cheapest assignment. All get a little work, and then the better
// half gets twice as much, until one is left.
import { isOptimal } from '../../../certify/certificate.js';
import { evaluate } from '../../../problem/evaluate.js';
import type { Constrained } from '../../constraints/constrained.js';
import { reassign } from './anneal.js';
import { CAPACITY } from './parameters.js';
import { bestOf, type PricedLayout, withoutIdle } from './priced-layout.js';

export interface Contender {
  layout: PricedLayout;
  /** No assignment to its facilities costs less. */
  bound: number;
}

export async function successiveHalving(
  problem: Constrained,
  best: PricedLayout,
  field: Contender[],
  work: number,
): Promise<PricedLayout> {
  const { contenders } = CAPACITY.benders;
  const stages = 1 + Math.ceil(Math.log2(Math.min(contenders, field.length)));
  for (let places = contenders; places > 0 && !problem.session.run.outOfTime(); places = field.length >> 1) {
    const { value, violation } = evaluate(problem, best);
    field = field
      .filter(({ bound }) => violation > 0 || !isOptimal(value, bound))
      .sort((a, b) => (bestOf(problem, a.layout, b.layout) === a.layout ? -1 : 1))
      .slice(0, places);
    for (const contender of field) {
      contender.layout = await reassign(problem, contender.layout, work / stages / field.length);
      best = bestOf(problem, best, withoutIdle(problem, contender.layout));
    }
  }
  return best;
}
