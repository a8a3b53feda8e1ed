// Where clusters hold a few clients each, a gain often needs a long chain of neighbours to shift by one client. The
// regions of `parts` are too small for that, so the `table` search goes on, with each client's few nearest sites.
import { allItems } from '../../problem/groups.js';
import { mediansAmong, needsMedians, offersNear } from '../exchange/sample.js';
import { bestSwaps } from '../exchange/swaps.js';
import { cheaperUnder } from '../goal.js';
import { joinFacilities, reassign } from '../layout/layout.js';
import type { Search } from './search.js';
import { evolve } from './table/evolve.js';
import { TABLE } from './table/parameters.js';

/** The search ends as soon as its bound shows that less than this share of the cost is left to gain. */
const ENOUGH_GAP = 0.008;
/** In many dimensions, facilities are also offered at the medians of groups of about these sizes. */
const GROUP_SIZES = [3, 4, 5];

export const searchNeighbours: Search = async (session, space, { goal, effort, start, report }) => {
  const layout = start!;
  const clients = allItems(space.weights.length);
  const offers = [await offersNear(session, space, layout, clients)];
  if (needsMedians(space)) {
    const counts = GROUP_SIZES.map((size) => Math.ceil(clients.length / size));
    offers.push((await mediansAmong(session, space, clients, counts)).reduce(joinFacilities));
  }
  const sample = {
    closable: allItems(layout.count).subarray(space.existing.sites.length),
    clients,
    weights: space.weights,
    offers,
  };
  const request = {
    budget: { ...TABLE.budgets[effort], gap: ENOUGH_GAP },
    isRefined: true,
    report: (fraction: number) => report('refine', Math.min(1, fraction)),
  };
  const { kept, added } = await bestSwaps(session, space, goal, layout, sample, (_session, table, open) =>
    session.cpu.arena.scope(async () => (await evolve(session, table, { ...request, start: open })).sites),
  );
  return { layout: cheaperUnder(goal, space, layout, await reassign(space, layout, kept, added, 'close')) };
};
