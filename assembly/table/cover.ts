// The weighting search of set covering: swap a facility towards an unserved client, and raise the penalty of all who
// stay unserved.
import { NONE } from '../list';
import { close, leastMissed, noteRecord, open, randomBelow, rebuild, serve, Walker } from './walker';

/** One step lowers the penalties of this many clients at most, so that its time does not grow with the table. */
const MOST_RELIEVED = 1024;

/** Starts the penalties just above what each client pays at its dearest listed site. */
export function lowerPenalties(walker: Walker): void {
  const lists = walker.lists;
  for (let client = 0; client < lists.clientCount; client++) {
    const length = lists.lengths[client];
    if (length > 0 && mustServe(walker, client))
      walker.penalties[client] = lists.pay(client, length - 1) + walker.order.raise;
  }
  rebuild(walker);
}

export function coverStep(walker: Walker): void {
  const order = walker.order;
  const unserved = walker.unserved;
  if (walker.openCount > 0) close(walker, leastMissed(walker, walker.turn - 1));
  const count = walker.unservedCount;
  open(walker, count > 0 ? bestFor(walker, unserved[randomBelow(walker, count)]) : anyClosed(walker));
  for (let i = 0; i < walker.unservedCount; i++) {
    setPenalty(walker, unserved[i], walker.penalties[unserved[i]] + order.raise);
  }
  order.spent += 16 * walker.unservedCount + 130;
  if (walker.unservedCount > 0) return;
  noteRecord(walker);
  if (order.relief < 1) relieve(walker);
  else if (order.quota < 0 && walker.openCount > 1) close(walker, leastMissed(walker, walker.turn));
}

/** Lets the penalties sink, so that costs steer the search again. */
function relieve(walker: Walker): void {
  const lists = walker.lists;
  const count = min(lists.clientCount, MOST_RELIEVED);
  const first = randomBelow(walker, lists.clientCount - count + 1);
  for (let client = first; client < first + count; client++) {
    const length = lists.lengths[client];
    if (length === 0 || !mustServe(walker, client)) continue;
    const dearest = lists.pay(client, length - 1);
    setPenalty(walker, client, dearest + walker.order.relief * (walker.penalties[client] - dearest));
  }
  walker.order.spent += 16 * count;
}

function setPenalty(walker: Walker, client: i32, penalty: f64): void {
  walker.penalties[client] = penalty;
  serve(walker, client, walker.firsts[client], walker.seconds[client]);
}

/** Whether no existing facility takes the client. */
function mustServe(walker: Walker, client: i32): bool {
  return walker.lists.needy[client] !== 0;
}

/** The client's site that gains most, other than one that has just closed. Of equals, the one unchanged longest. */
function bestFor(walker: Walker, client: i32): i32 {
  const lists = walker.lists;
  const length = lists.lengths[client];
  let chosen = NONE;
  let most = -Infinity;
  const recent = walker.turn - randomBelow(walker, 3);
  for (let rank = 0; rank < length; rank++) {
    const site = lists.site(client, rank);
    const gain = walker.gains[site];
    if (gain < most || walker.changed[site] >= recent) continue;
    if (gain === most && walker.changed[site] >= walker.changed[chosen]) continue;
    chosen = site;
    most = gain;
  }
  walker.order.spent += 2 * length;
  return chosen === NONE ? lists.site(client, randomBelow(walker, length)) : chosen;
}

function anyClosed(walker: Walker): i32 {
  const siteCount = walker.lists.siteCount;
  let site = randomBelow(walker, siteCount);
  while (walker.isOpen[site]) site = (site + 1) % siteCount;
  return site;
}
