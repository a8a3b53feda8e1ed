// A local search is one solution under change. It keeps what opening each site would gain and closing each would lose.
import { List, NONE } from '../list';
import { costAt, Lists, siteAt } from './lists';

/** `leastMissed` looks at this many facilities at most. */
const MOST_COMPARED = 512;

/** What the host asks of a local search, and how far it has come. The first fields are the host's ORDER_FIELDS. */
@unmanaged
export class Order {
  seed: f64;
  /** How many sites to open, or -1 for as many as pay. */
  quota: f64;
  /** The operations for the run's middle stage. */
  work: f64;
  /** The temperature at which annealing starts. */
  temperature: f64;
  /** Above 0, the run is a covering search, and this is the step by which it raises a penalty. */
  raise: f64;
  /** What is left of the raised penalties each time that all are served. At 1, a facility is given up instead. */
  relief: f64;
  /** The cost to beat. It falls as the local search does so. */
  record: f64;
  /** Gains up to this may be rounding. */
  tolerance: f64;
  stage: f64;
  spent: f64;
  cost: f64;
  /** The value of `spent` at which to look at all sites again. */
  nextScan: f64;
}

/** The host lays this out: see src/solve/searches/table/local-search.ts. */
@unmanaged
export class LocalSearch {
  lists: Lists;
  order: Order;
  /** By site. */
  isOpen: List<u8>;
  wasBest: List<u8>;
  /** What opening the site saves, less its price; -Infinity while it is open. */
  gains: List<f64>;
  /** What closing the site adds, less its price. */
  losses: List<f64>;
  /** All 0 between moves. */
  extras: List<f64>;
  /** The turn at which the site last opened or closed. */
  changed: List<i32>;
  /** An open site's place in `openSites`. */
  places: List<i32>;
  openSites: List<i32>;
  candidates: List<i32>;
  /** By client: the ranks of its two cheapest open sites, or the length of its list, and what it pays there. */
  firsts: List<u16>;
  seconds: List<u16>;
  pays: List<f64>;
  secondPays: List<f64>;
  penalties: List<f64>;
  /** The clients that `findClients` found, and the site's rank for each. */
  found: List<i32>;
  foundRanks: List<i32>;
  /** The needy clients without a site, and each one's place among them. */
  unserved: List<i32>;
  unservedPlaces: List<i32>;
  openCount: i32;
  unservedCount: i32;
  turn: i32;
  /** The turn of the last move. */
  movedAt: i32;
  /** The turn of the last look at all sites. */
  scannedAt: i32;
  /** A site that is worth opening, wherever a facility closes. */
  farSite: i32;
  hasRecord: i32;
  randomState: u32;
}

export function randomBelow(search: LocalSearch, end: i32): i32 {
  return <i32>(uniform(search) * end);
}

export function uniform(search: LocalSearch): f64 {
  let bits = (search.randomState += 0x9e3779b9);
  bits = (bits ^ (bits >> 16)) * 0x7feb352d;
  bits = (bits ^ (bits >> 15)) * 0x846ca68b;
  return <f64>(bits ^ (bits >> 16)) / 4294967296.0;
}

/** Works out everything from `isOpen` and `penalties`, which also clears the rounding errors of earlier moves. */
export function rebuild(search: LocalSearch): void {
  const lists = search.lists;
  search.openCount = search.unservedCount = 0;
  search.order.cost = 0;
  for (let site = 0; site < lists.siteCount; site++) {
    search.gains[site] = search.isOpen[site] ? -Infinity : -lists.prices[site];
    search.losses[site] = -lists.prices[site];
    if (!search.isOpen[site]) continue;
    search.places[site] = search.openCount;
    search.openSites[search.openCount++] = site;
    search.order.cost += lists.prices[site];
  }
  for (let client = 0; client < lists.clientCount; client++) {
    search.firsts[client] = search.seconds[client] = 0;
    search.pays[client] = search.secondPays[client] = 0;
    const first = nextOpen(search, client, 0);
    serve(search, client, first, nextOpen(search, client, first + 1));
  }
}

/** Lists in `found` the clients for which the site ranks no worse than their first or second, and returns how many. */
export function findClients(search: LocalSearch, site: i32, bars: List<u16>): i32 {
  if (search.lists.columnStarts.given) return findInColumn(search, site, bars);
  const stride = search.lists.stride;
  const ranks = search.lists.ranks.from(site * stride);
  const found = search.found;
  const foundRanks = search.foundRanks;
  let count = 0;
  for (let client = 0; client < stride; client += 8) {
    let hits = i16x8.bitmask(i16x8.le_u(v128.load(ranks.at(client)), v128.load(bars.at(client))));
    for (; hits; hits &= hits - 1) {
      foundRanks[count] = ranks[client + ctz(hits)];
      found[count++] = client + ctz(hits);
    }
  }
  search.order.spent += (stride >> 3) + 8 * count;
  return count;
}

function findInColumn(search: LocalSearch, site: i32, bars: List<u16>): i32 {
  const ranks = search.lists.ranks;
  const clients = search.lists.columnClients;
  const found = search.found;
  const foundRanks = search.foundRanks;
  const start = search.lists.columnStarts[site];
  const end = search.lists.columnStarts[site + 1];
  let count = 0;
  for (let entry = start; entry < end; entry++) {
    found[count] = clients[entry];
    foundRanks[count] = ranks[entry];
    count += <i32>(ranks[entry] <= bars[clients[entry]]);
  }
  search.order.spent += 2 * (end - start) + 8 * count;
  return count;
}

export function open(search: LocalSearch, site: i32): void {
  const lists = search.lists;
  search.isOpen[site] = 1;
  search.places[site] = search.openCount;
  search.openSites[search.openCount++] = site;
  search.gains[site] = -Infinity;
  search.losses[site] = -lists.prices[site];
  search.order.cost += lists.prices[site];
  search.changed[site] = search.movedAt = search.turn;
  for (let i = findClients(search, site, search.seconds) - 1; i >= 0; i--) {
    const client = search.found[i];
    const rank = search.foundRanks[i];
    const first = <i32>search.firsts[client];
    serve(search, client, min(rank, first), max(rank, first));
  }
}

export function close(search: LocalSearch, site: i32): void {
  const lists = search.lists;
  removeFrom(search.openSites, search.places, --search.openCount, site);
  search.isOpen[site] = 0;
  search.gains[site] = -lists.prices[site];
  search.order.cost -= lists.prices[site];
  search.changed[site] = search.movedAt = search.turn;
  for (let i = findClients(search, site, search.seconds) - 1; i >= 0; i--) {
    const client = search.found[i];
    const first = <i32>search.firsts[client];
    const second = <i32>search.seconds[client];
    const wasFirst = search.foundRanks[i] === first;
    serve(search, client, wasFirst ? second : first, nextOpen(search, client, second + 1));
  }
}

/** Moves the item at `last` into the place of `item`. */
function removeFrom(items: List<i32>, places: List<i32>, last: i32, item: i32): void {
  items[places[item]] = items[last];
  places[items[last]] = places[item];
}

/** Gives a client new ranks, or a new penalty, and mends the gains, the losses and the cost. */
export function serve(search: LocalSearch, client: i32, first: i32, second: i32): void {
  const lists = search.lists;
  const length = lists.lengths[client];
  const oldFirst = <i32>search.firsts[client];
  const oldPay = search.pays[client];
  const pay = first < length ? lists.pay(client, first) : search.penalties[client];
  const secondPay = second < length ? lists.pay(client, second) : search.penalties[client];
  if (oldFirst < length) search.losses[lists.site(client, oldFirst)] -= search.secondPays[client] - oldPay;
  if (first < length) search.losses[lists.site(client, first)] += secondPay - pay;
  if (first >= length !== oldFirst >= length && lists.needy[client]) noteService(search, client, first < length);
  search.firsts[client] = <u16>first;
  search.seconds[client] = <u16>second;
  search.pays[client] = pay;
  search.secondPays[client] = secondPay;
  if (pay === oldPay) return;
  search.order.cost += pay - oldPay;
  const sign: f64 = pay > oldPay ? 1 : -1;
  spread(search, client, min(first, oldFirst), max(first, oldFirst), min(pay, oldPay), max(pay, oldPay), sign);
}

function noteService(search: LocalSearch, client: i32, isServed: bool): void {
  if (isServed) return removeFrom(search.unserved, search.unservedPlaces, --search.unservedCount, client);
  search.unservedPlaces[client] = search.unservedCount;
  search.unserved[search.unservedCount++] = client;
}

/**
 * Adds to the gains what the client's sites save when it pays `high`, at rank `end`, instead of `low`, at rank
 * `middle`.
 */
function spread(search: LocalSearch, client: i32, middle: i32, end: i32, low: f64, high: f64, sign: f64): void {
  const lists = search.lists;
  const gains = search.gains;
  const sites = lists.sites;
  const shift = lists.siteShift;
  const row = lists.starts[client];
  const step = sign * (high - low);
  for (let entry = row; entry < row + middle; entry++) gains[siteAt(sites, shift, entry)] += step;
  const costs = lists.costs;
  const wide = lists.wide;
  const weight = lists.weights[client];
  const floor = lists.floors[client];
  for (let entry = row + middle; entry < row + end; entry++)
    gains[siteAt(sites, shift, entry)] += sign * (high - weight * (costAt(costs, wide, entry) - floor));
  search.order.spent += end + 16;
}

/** The client's first open site from this rank on, or the length of its list. */
function nextOpen(search: LocalSearch, client: i32, from: i32): i32 {
  const sites = search.lists.sites;
  const shift = search.lists.siteShift;
  const row = search.lists.starts[client];
  const length = search.lists.lengths[client];
  const isOpen = search.isOpen;
  let rank = from;
  while (rank < length && !isOpen[siteAt(sites, shift, row + rank)]) rank++;
  search.order.spent += rank - from + 16;
  return min(rank, length);
}

/**
 * The open site that is missed least, of those that last changed before `turn`. Of equals, the one unchanged longest.
 * Among very many it is the best of a sample.
 */
export function leastMissed(search: LocalSearch, turn: i32): i32 {
  let chosen = NONE;
  let least = Infinity;
  const count = min(search.openCount, MOST_COMPARED);
  for (let i = 0; i < count; i++) {
    const site = search.openSites[count < search.openCount ? randomBelow(search, search.openCount) : i];
    const loss = search.losses[site];
    if (loss > least || search.changed[site] >= turn) continue;
    if (loss === least && search.changed[site] >= search.changed[chosen]) continue;
    chosen = site;
    least = loss;
  }
  search.order.spent += (count < search.openCount ? 6 : 2) * count;
  return chosen === NONE ? search.openSites[0] : chosen;
}

/** Remembers the open sites if they cost less than any before. */
export function noteRecord(search: LocalSearch): void {
  const order = search.order;
  if (order.cost >= order.record - order.tolerance) return;
  order.record = order.cost;
  search.hasRecord = 1;
  memory.copy(search.wasBest.at(0), search.isOpen.at(0), search.lists.siteCount);
}
