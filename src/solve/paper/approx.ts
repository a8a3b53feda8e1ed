// The paper's Approx (Lemma 5.2): the default method's seed solution, with its facilities at the points.
import type { Session } from '../../backend/session.js';
import { pick } from '../../problem/groups.js';
import type { Assignment } from '../../problem/types.js';
import { fitCount } from '../layout/fit-count.js';
import { firstLayout } from '../layout/grow.js';
import { closingLosses, nearestTwo } from '../layout/nearest-two.js';
import { seedByPrice } from '../steps/seed.js';
import type { Layout, Space } from '../spaces/space.js';
import { inInputOrder, withSpace } from '../spaces/open.js';
import type { Scheme } from './scheme.js';

/** A surplus under this share of the facilities stays open. Closing it takes a seventh longer and gains little. */
const NEGLIGIBLE = 0.1;

/** In the order of the items. */
export interface Approximation extends Assignment {
  /** The item that each facility stands on. */
  sites: Uint32Array;
  /** Of opening and connection: an upper bound on the problem's value. */
  cost: number;
}

/**
 * The default method's seed may overshoot and leave that to its search.
 * Here the surplus is closed, half of it at a time.
 */
export function seedOf(session: Session, space: Space, price: number): Promise<Layout> {
  return session.run.stage('seed', async () => {
    let layout = await seedByPrice(session, space, await firstLayout(space, session.random), price);
    while (layout.count > 1) {
      const losses = closingLosses(space, await nearestTwo(space, layout), layout.count);
      const surplus = losses.filter((loss) => loss < price).length;
      if (surplus <= NEGLIGIBLE * layout.count) break;
      const fewer = await fitCount(session, space, layout, layout.count - Math.ceil(surplus / 2));
      if (fewer.connectionCost - layout.connectionCost >= (layout.count - fewer.count) * price) break;
      layout = fewer;
    }
    return layout;
  });
}

/** Approx on some items alone. */
export function approximateOn(scheme: Scheme, session: Session, items: Uint32Array): Promise<Approximation> {
  const { weights, price, restrict } = scheme;
  return withSpace(session, restrict(items, pick(weights, items)), async (open) => {
    const { space } = open;
    const layout = await seedOf(session, space, price);
    return {
      sites: Uint32Array.from(open.present(layout.facilities).sites!),
      labels: inInputOrder(open, layout.labels),
      distances: inInputOrder(open, layout.distances),
      cost: layout.count * price + layout.connectionCost,
    };
  });
}
