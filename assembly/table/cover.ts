// The weighting search of set covering: swap a facility towards an unserved client, and raise the penalty of all who stay unserved.
import { NONE } from '../list';
import { close, leastMissed, noteRecord, open, randomBelow, rebuild, serve, Walker } from './walker';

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
  if (walker.openCount > 0) close(walker, leastMissed(walker, walker.turn - 1));
  let count = listUnserved(walker);
  const site = count > 0 ? bestFor(walker, walker.found[randomBelow(walker, count)]) : anyClosed(walker);
  open(walker, site);
  count = listUnserved(walker);
  for (let i = 0; i < count; i++) {
    const client = walker.found[i];
    setPenalty(walker, client, walker.penalties[client] + order.raise);
  }
  if (count > 0) return;
  noteRecord(walker);
  if (order.relief < 1) relieve(walker);
  else if (order.quota < 0 && walker.openCount > 1) close(walker, leastMissed(walker, walker.turn));
}

/** Lets the penalties sink, so that costs steer the search again. */
function relieve(walker: Walker): void {
  const lists = walker.lists;
  for (let client = 0; client < lists.clientCount; client++) {
    const length = lists.lengths[client];
    if (length === 0 || !mustServe(walker, client)) continue;
    const dearest = lists.pay(client, length - 1);
    setPenalty(walker, client, dearest + walker.order.relief * (walker.penalties[client] - dearest));
  }
  walker.order.spent += 16 * lists.clientCount;
}

function setPenalty(walker: Walker, client: i32, penalty: f64): void {
  walker.penalties[client] = penalty;
  serve(walker, client, walker.firsts[client], walker.seconds[client]);
}

/** Whether no existing facility takes the client. */
function mustServe(walker: Walker, client: i32): bool {
  return walker.lists.needy[client] !== 0;
}

function listUnserved(walker: Walker): i32 {
  const lists = walker.lists;
  const firsts = walker.firsts;
  let count = 0;
  for (let block = 0; block < lists.stride; block += 8) {
    const lengths = i16x8.narrow_i32x4_u(v128.load(lists.lengths.at(block)), v128.load(lists.lengths.at(block + 4)));
    for (let hits = i16x8.bitmask(i16x8.eq(v128.load(firsts.at(block)), lengths)); hits; hits &= hits - 1) {
      const client = block + ctz(hits);
      if (lists.lengths[client] > 0 && mustServe(walker, client)) walker.found[count++] = client;
    }
  }
  walker.order.spent += (lists.stride >> 2) + 8 * count + 40;
  return count;
}

/** The client's site that gains most, other than one that has just closed. Of equals, the one unchanged longest. */
function bestFor(walker: Walker, client: i32): i32 {
  const sites = walker.lists.sitesOf(client);
  const length = walker.lists.lengths[client];
  let chosen = NONE;
  let most = -Infinity;
  const recent = walker.turn - randomBelow(walker, 3);
  for (let rank = 0; rank < length; rank++) {
    const site = <i32>sites[rank];
    const gain = walker.gains[site];
    if (gain < most || walker.changed[site] >= recent) continue;
    if (gain === most && walker.changed[site] >= walker.changed[chosen]) continue;
    chosen = site;
    most = gain;
  }
  walker.order.spent += 2 * length;
  return chosen === NONE ? sites[randomBelow(walker, length)] : chosen;
}

function anyClosed(walker: Walker): i32 {
  const siteCount = walker.lists.siteCount;
  let site = randomBelow(walker, siteCount);
  while (walker.isOpen[site]) site = (site + 1) % siteCount;
  return site;
}
