// The cheapest solution that any judge knows. Where nothing is planted, a problem's `planted` is a rough layout.
import { randomFor } from '../problems/random.js';
import { cached } from './cache.js';
import { optimumOf } from './exact.js';
import { costOf, modelOf } from './model.js';
import { atMedians, MOST_REFERENCE_PAIRS, referenceLayout } from './reference.js';

function ask(problem, isExact) {
  const model = modelOf(problem);
  const planted = Math.min(costOf(model, problem.planted), costOf(model, atMedians(model, problem.planted)));
  const isAffordable = model.clients.length * problem.planted.length <= MOST_REFERENCE_PAIRS;
  const reference = isAffordable ? costOf(model, referenceLayout(model, randomFor('reference'))) : Infinity;
  const cost = Math.min(planted, reference);
  if (!isExact) return { cost, judge: planted < reference ? (problem.isPlanted ? 'planted' : 'rough') : 'reference' };

  const lengths = model.space.column(0).filter(Number.isFinite);
  const optimum = optimumOf(model, (cost < Infinity ? cost : Math.max(...lengths)) || 1);
  if (optimum > cost * (1 + 1e-6)) throw new Error(`The judges disagree: HiGHS gives ${optimum}, and another ${cost}.`);
  return { cost: optimum, judge: 'HiGHS' };
}

/** `{ cost, judge }`. An infinite cost from HiGHS proves that there is no solution; from the others it proves nothing. */
export const bestKnown = (problem, isExact) => cached([problem, isExact], () => ask(problem, isExact));
