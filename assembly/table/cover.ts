// The weighting search of set covering: swap a facility towards an unserved client, and raise the penalty of all who
// stay unserved.
import { NONE } from '../list';
import { close, leastMissed, noteRecord, open, randomBelow, rebuild, serve, LocalSearch } from './local-search';

/** One step lowers the penalties of this many clients at most, so that its time does not grow with the table. */
const MOST_RELIEVED = 1024;

/** Starts the penalties just above what each client pays at its dearest listed site. */
export function lowerPenalties(search: LocalSearch): void {
  const lists = search.lists;
  for (let client = 0; client < lists.clientCount; client++) {
    const length = lists.lengths[client];
    if (length > 0 && mustServe(search, client))
      search.penalties[client] = lists.pay(client, length - 1) + search.order.raise;
  }
  rebuild(search);
}

export function coverStep(search: LocalSearch): void {
  const order = search.order;
  const unserved = search.unserved;
  if (search.openCount > 0) close(search, leastMissed(search, search.turn - 1));
  const count = search.unservedCount;
  open(search, count > 0 ? bestFor(search, unserved[randomBelow(search, count)]) : anyClosed(search));
  for (let i = 0; i < search.unservedCount; i++) {
    setPenalty(search, unserved[i], search.penalties[unserved[i]] + order.raise);
  }
  order.spent += 16 * search.unservedCount + 130;
  if (search.unservedCount > 0) return;
  noteRecord(search);
  if (order.relief < 1) relieve(search);
  else if (order.quota < 0 && search.openCount > 1) close(search, leastMissed(search, search.turn));
}

/** Lets the penalties sink, so that costs steer the search again. */
function relieve(search: LocalSearch): void {
  const lists = search.lists;
  const count = min(lists.clientCount, MOST_RELIEVED);
  const first = randomBelow(search, lists.clientCount - count + 1);
  for (let client = first; client < first + count; client++) {
    const length = lists.lengths[client];
    if (length === 0 || !mustServe(search, client)) continue;
    const dearest = lists.pay(client, length - 1);
    setPenalty(search, client, dearest + search.order.relief * (search.penalties[client] - dearest));
  }
  search.order.spent += 16 * count;
}

function setPenalty(search: LocalSearch, client: i32, penalty: f64): void {
  search.penalties[client] = penalty;
  serve(search, client, search.firsts[client], search.seconds[client]);
}

/** Whether no existing facility takes the client. */
function mustServe(search: LocalSearch, client: i32): bool {
  return search.lists.needy[client] !== 0;
}

/** The client's site that gains most, other than one that has just closed. Of equals, the one unchanged longest. */
function bestFor(search: LocalSearch, client: i32): i32 {
  const lists = search.lists;
  const length = lists.lengths[client];
  let chosen = NONE;
  let most = -Infinity;
  const recent = search.turn - randomBelow(search, 3);
  for (let rank = 0; rank < length; rank++) {
    const site = lists.site(client, rank);
    const gain = search.gains[site];
    if (gain < most || search.changed[site] >= recent) continue;
    if (gain === most && search.changed[site] >= search.changed[chosen]) continue;
    chosen = site;
    most = gain;
  }
  search.order.spent += 2 * length;
  return chosen === NONE ? lists.site(client, randomBelow(search, length)) : chosen;
}

function anyClosed(search: LocalSearch): i32 {
  const siteCount = search.lists.siteCount;
  let site = randomBelow(search, siteCount);
  while (search.isOpen[site]) site = (site + 1) % siteCount;
  return site;
}
