// Closes free facilities that only a constraint keeps open. Annealing cannot: the neighbours must all move before the
// constraint holds again. So one closes, and the rest are searched as a count, which may break it meanwhile.
import { NONE } from '../../../backend/backend.js';
import { allItems, sumOf } from '../../../problem/groups.js';
import { capacitiesOf, type Constrained, priceAt } from '../../constraints/constrained.js';
import { selectFacilities } from '../../layout/layout.js';
import { anneal, isListable } from './anneal.js';
import { alternate } from './location-allocation.js';
import { budgetOf, CAPACITY, workFor } from './parameters.js';
import { bestOf, isFeasible, nearestLayout, type PricedLayout } from './priced-layout.js';
import { inSlices } from './slices.js';

/** The result is feasible if the layout is, and never dearer. */
export async function dropFacilities(problem: Constrained, whole: PricedLayout): Promise<PricedLayout> {
  const { session, space, sites, goal, rows, penalty } = problem;
  const { sliceFacilities, patience, rounds, stepsPerClient, annealings } = CAPACITY.drop;
  const { mostWork, annealingRounds } = budgetOf(problem);
  const isFree = sites.count === undefined && penalty === Infinity;
  if (goal.kind !== 'price' || !isFree || session.run.outOfTime() || !isFeasible(problem, whole)) return whole;

  return inSlices(problem, whole, (sliceFacilities * rows.length) / whole.count, async (slice, start, share) => {
    const work = (2 * share * workFor(problem, whole.count)) / annealings;
    let attemptsLeft = mostWork / (rounds * rows.length * (stepsPerClient + space.ranker.stepsPerPair * start.count));
    let annealingsLeft = annealings;
    let layout = start;
    for (let failures = 0; failures < patience && attemptsLeft-- > 0 && !session.run.outOfTime();) {
      const closing = (await spareFacilities(slice, layout)).at(failures);
      if (closing === undefined) break;
      const kept = allItems(layout.count).filter((facility) => facility !== closing);
      const counted: Constrained = { ...slice, goal: { kind: 'count', count: kept.length } };
      let fewer = await alternate(
        counted,
        await nearestLayout(counted, selectFacilities(layout.facilities, kept)),
        rounds,
      );
      if (!isFeasible(slice, fewer) && annealingsLeft-- > 0 && isListable(slice, fewer, work))
        fewer = await anneal(counted, fewer, { rounds: annealingRounds, work, endsIfFeasible: true });
      layout = bestOf(slice, layout, fewer);
      failures = layout === fewer ? 0 : failures + 1;
    }
    return layout;
  });
}

/** The new facilities that would close if there were no constraint. First come those whose clients would miss it least. */
async function spareFacilities(problem: Constrained, layout: PricedLayout): Promise<Uint32Array> {
  const { space, rows, weights, demands } = problem;
  const { count } = layout;
  const fitsWithout = sumOf(capacitiesOf(problem, layout.facilities).subarray(0, count - 1)) >= sumOf(demands);
  if (count < 2 || !fitsWithout) return new Uint32Array(0);
  const { facilities, distances } = await space.ranker.rank(rows, layout.facilities, { width: 2, reach: Infinity });
  const losses = new Float64Array(count);
  const misses = new Float64Array(count);
  layout.labels.forEach((own, client) => {
    const second = distances[2 * client + Number(facilities[2 * client] === own)];
    losses[own] += weights[client] * (second - layout.distances[client]);
    misses[own] = Math.max(misses[own], second);
  });
  return allItems(count)
    .subarray(problem.existingCount)
    .filter((facility) => losses[facility] < priceAt(problem, NONE))
    .sort((a, b) => misses[a] - misses[b]);
}
