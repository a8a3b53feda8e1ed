// The safety net. The searches round, sample and keep short lists, and each shortcut has inputs that defeat it. So a
// solve ends by weighing what closing each facility would lose against the best openings, on true distances. After a
// good search that is one cheap round. A large gain here means that a search has a fault.
import { allItems, itemsWhere, pick } from '../../problem/groups.js';
import type { FiniteEffort } from '../../problem/types.js';
import { costUnder } from '../goal.js';
import { layOut, layoutOf, MOST_TOUCHED, reassign, selectFacilities, withoutIdle } from '../layout/layout.js';
import type { Search } from '../searches/search.js';
import type { Layout, Space } from '../spaces/space.js';
import { medians } from '../steps/finish.js';
import { drawSample } from './sample.js';
import { bestSwaps } from './swaps.js';

/** The first round looks at about this many clients, and each later one at twice as many. */
const FIRST_SAMPLE = 512;
/** A round must gain this share of what the clients that it looks at pay. Less is not worth a tiny cluster. */
const LEAST_GAIN = 5e-4;

export const exchange: Search = (session, space, { goal, effort, start, report }) =>
  session.run.stage('exchange', async () => {
    let layout = start!;
    let cost = costUnder(goal, space, layout);
    for (let size = FIRST_SAMPLE; cost > 0 && !session.run.outOfTime(); size *= 2) {
      report('exchange', 1 - FIRST_SAMPLE / size);
      const sample = await drawSample(session, space, layout, size);
      const { kept, added } = await bestSwaps(session, space, goal, layout, sample);
      if (kept.length === layout.count && added.sites.length === 0) break;
      const swapped = await reassign(space, layout, kept, added);
      // A sample can promise a gain that the other clients do not bear out.
      const enough = 1 - LEAST_GAIN * Math.min(1, size / layout.labels.length);
      if (!(costUnder(goal, space, swapped) < enough * cost)) break;

      layout = await settle(space, swapped, touchedBy(layout, swapped, kept), effort);
      if (goal.kind === 'price') layout = await withoutIdle(space, layout);
      cost = costUnder(goal, space, layout);
    }
    return { layout, isFinished: true };
  });

/** By facility of `after`: 1 if it has won or lost a client. */
function touchedBy(before: Layout, after: Layout, kept: Uint32Array): Uint8Array {
  const numbers = new Int32Array(before.count).fill(-1);
  kept.forEach((facility, number) => (numbers[facility] = number));
  const isTouched = new Uint8Array(after.count);
  after.labels.forEach((label, client) => {
    const old = numbers[before.labels[client]] ?? -1;
    if (old === label) return;
    isTouched[label] = 1;
    if (old >= 0) isTouched[old] = 1;
  });
  return isTouched;
}

/** Moves the touched facilities to their medians, if they may stand anywhere. */
async function settle(space: Space, layout: Layout, isTouched: Uint8Array, effort: FiniteEffort): Promise<Layout> {
  if (!space.polish) return layout;
  isTouched.fill(0, 0, space.existing.sites.length);
  const { labels, distances, count } = layout;
  const clients = itemsWhere(labels.length, (client) => isTouched[labels[client]] === 1);
  if (clients.length === 0) return layout;
  if (clients.length > MOST_TOUCHED * labels.length)
    return layOut(space, await medians(space, layout, effort), { accuracy: 'exact', hints: labels }, true);

  const [staying, moving] = [0, 1].map((touched) => itemsWhere(count, (facility) => isTouched[facility] === touched));
  const numbers = allItems(count);
  moving.forEach((facility, number) => (numbers[facility] = number));
  const own = { labels: pick(numbers, pick(labels, clients)), distances: pick(distances, clients) };
  const moved = await space.withClients!(clients, (some) =>
    medians(some, layoutOf(some, selectFacilities(layout.facilities, moving), own), effort),
  );
  return reassign(space, layout, staying, moved);
}
