// Training cannot see a small far group that its sample missed, or that lies beyond its grid. The exact pass shows it.
import type { Session } from '../../../backend/session.js';
import { allItems, pick, sumOf } from '../../../problem/groups.js';
import { lengthBetween } from '../../../problem/metrics.js';
import type { Goal } from '../../../problem/problem.js';
import { cheaperUnder, fitTo } from '../../goal.js';
import { withMore } from '../../layout/grow.js';
import type { AnywhereSpace } from '../../spaces/anywhere.js';
import type { Layout } from '../../spaces/space.js';
import { BATCHES } from './parameters.js';

/** Opens a facility in each group of far clients that pays for one. `losses` are what closing the others would cost. */
export async function serveStrays(
  session: Session,
  space: AnywhereSpace,
  goal: Goal,
  layout: Layout,
  losses: Float64Array,
): Promise<Layout> {
  const { weights, prepared } = space;
  const { points, geometry } = prepared.cloud;
  const usual = usualDistance(layout, weights);
  const farFrom = BATCHES.strays.distance * usual;
  const paidBy = (client: number): number => weights[client] * layout.distances[client];
  const far = allItems(weights.length).filter((client) => layout.distances[client] > farFrom && weights[client] > 0);
  // Taking every so many keeps some of each group, which taking the farthest would not.
  const stride = Math.ceil(far.length / BATCHES.strays.most);
  const strays = far.sort((a, b) => paidBy(b) - paidBy(a)).filter((_client, rank) => rank % stride === 0);
  const distances = pick(layout.distances, strays);
  const prices = losses.slice().sort();
  const chosen: number[] = [];
  let saving = 0;
  for (let index = 0, failures = 0; index < strays.length && failures < BATCHES.strays.patience; index++) {
    if (distances[index] <= farFrom) continue;
    await session.run.checkpoint();
    const after = distances.map((distance, other) =>
      Math.min(distance, lengthBetween(geometry.norm, points, strays[other], points, strays[index])),
    );
    const gain = stride * sumOf(after.map((distance, other) => weights[strays[other]] * (distances[other] - distance)));
    const price = goal.kind === 'price' ? goal.price : prices[chosen.length];
    if (gain > price) {
      saving += gain - price;
      chosen.push(strays[index]);
      distances.set(after);
      failures = 0;
    } else {
      failures++;
    }
  }
  const hasRemote = chosen.some((client) => layout.distances[client] > BATCHES.strays.remote * usual);
  if (!hasRemote && saving <= BATCHES.strays.leastSaving * layout.connectionCost) return layout;
  const grown = await withMore(space, layout, space.near(Uint32Array.from(chosen)));
  return cheaperUnder(goal, space, layout, await fitTo(goal, session, space, grown));
}

/** A median, since the strays may make up most of the cost. */
function usualDistance({ distances }: Layout, weights: Float64Array): number {
  const stride = Math.ceil(distances.length / BATCHES.strays.most);
  const some = distances.filter((distance, client) => client % stride === 0 && weights[client] * distance > 0).sort();
  return some[some.length >> 1] ?? 0;
}
