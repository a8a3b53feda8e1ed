// The last touches to a result: each client goes to its nearest facility if all fit there, and every distance is exact.
import { groupByLabel, membersOf, pick, sumOf } from '../../../problem/groups.js';
import type { Constrained } from '../../constraints/constrained.js';
import type { Layout } from '../../spaces/space.js';
import { bestOf, nearestLayout, type PricedLayout, withoutIdle } from './priced-layout.js';

export async function settle(problem: Constrained, found: PricedLayout): Promise<Layout> {
  const layout = withoutIdle(problem, bestOf(problem, await nearestLayout(problem, found.facilities), found));
  const loads = await measure(problem, layout);
  return { ...layout, loads, connectionCost: sumOf(loads) };
}

/** Replaces the layout's distances by exact ones, and gives what each facility's clients pay. */
export async function measure(
  { session, space, rows, weights }: Constrained,
  layout: PricedLayout,
): Promise<Float64Array> {
  const clusters = groupByLabel(layout.labels, layout.count);
  const loads = new Float64Array(layout.count);
  for (let facility = 0; facility < layout.count; facility++) {
    await session.run.checkpoint();
    const members = membersOf(clusters, facility);
    space.ranker.measure(pick(rows, members), layout.facilities, facility).forEach((distance, i) => {
      layout.distances[members[i]] = distance;
      loads[facility] += weights[members[i]] * distance;
    });
  }
  return loads;
}
