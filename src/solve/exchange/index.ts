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

/**
 * The first round looks at about this many clients, and each later one at twice as many. In few dimensions the search
 * has tried the same changes on true distances, so without prices by site or a penalty only a gross fault can be left.
 */
const FIRST_SAMPLE = { inFewDimensions: 64, elsewhere: 512 };
/**
 * A change must gain this share of the cost, or of what the usual cluster costs. Less is the search's own business, and
 * not worth another round or a tiny cluster.
 */
const LEAST_GAIN = { ofAll: 3e-4, ofCluster: 0.1 };

/**
 * Rounds end once more work buys too little: doubling the work of the solve must gain this share of the cost. A solve
 * counts as at least so many operations, which no caller would wait for.
 */
const WORTH_GOING_ON = { gain: 0.02, leastWork: 1e9 };

/** It ends once so many rounds have promised a gain and brought none. */
const MOST_REFUSALS = 3;

export const exchange: Search = (session, space, { goal, effort, start, report }) =>
  session.run.stage('exchange', async () => {
    let layout = start!;
    let cost = costUnder(goal, space, layout);
    const isFlat = space.prepared && space.ranker.stepsPerPair === 0 && !space.sitePrices && !space.penalty;
    const first = isFlat ? FIRST_SAMPLE.inFewDimensions : FIRST_SAMPLE.elsewhere;
    const { run } = session;
    const solveWork = Math.max(run.operations, WORTH_GOING_ON.leastWork);
    const witnesses: number[] = [];
    for (let size = first, refusals = 0; cost > 0 && !session.run.outOfTime(); size *= 2) {
      report('exchange', 1 - first / size);
      const before = { cost, work: run.operations };
      const sample = await drawSample(session, space, layout, size, witnesses);
      const margin = cost < Infinity ? cost * Math.min(LEAST_GAIN.ofAll, LEAST_GAIN.ofCluster / layout.count) : 0;
      const { kept, added } = await bestSwaps(session, space, goal, layout, { ...sample, margin });
      if (kept.length === layout.count && added.sites.length === 0) break;
      const swapped = await reassign(space, layout, kept, added);
      // A sample can promise a gain that other clients do not bear out. Those that lost most join the next one.
      if (!(costUnder(goal, space, swapped) < cost)) {
        if (++refusals === MOST_REFUSALS) break;
        for (const client of hardestHit(space, layout, swapped, first)) witnesses.push(client);
        continue;
      }

      layout = await settle(space, swapped, touchedBy(layout, swapped, kept), effort);
      if (goal.kind === 'price') layout = await withoutIdle(space, layout);
      cost = costUnder(goal, space, layout);
      if (1 - cost / before.cost < (WORTH_GOING_ON.gain * (run.operations - before.work)) / solveWork) break;
    }
    return { layout, isFinished: true };
  });

function hardestHit({ weights, ceiling }: Space, before: Layout, after: Layout, most: number): Uint32Array {
  const losses = weights.map(
    (weight, client) => weight * (Math.min(ceiling, after.distances[client]) - before.distances[client]),
  );
  const losers = itemsWhere(losses.length, (client) => losses[client] > 0);
  return losers.sort((a, b) => losses[b] - losses[a]).subarray(0, most);
}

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
