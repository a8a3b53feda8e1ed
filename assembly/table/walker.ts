// A walker is one solution under change. It keeps what opening each site would gain and closing each would lose.
import { List, NONE } from '../list';
import { costAt, Lists, siteAt } from './lists';

/** `leastMissed` looks at this many facilities at most. */
const MOST_COMPARED = 512;

/** What the host asks of a walker, and how far it has come. The first fields are ORDER_FIELDS in walkers.ts. */
@unmanaged
export class Order {
  seed: f64;
  /** How many sites to open, or -1 for as many as pay. */
  quota: f64;
  /** The operations for the trip's middle stage. */
  work: f64;
  /** The temperature at which annealing starts. */
  heat: f64;
  /** Above 0, the trip is a covering search, and this is the step by which it raises a penalty. */
  raise: f64;
  /** What is left of the raised penalties each time that all are served. At 1, a facility is given up instead. */
  relief: f64;
  /** The cost to beat. It falls as the walker does so. */
  record: f64;
  /** Gains up to this may be rounding. */
  tolerance: f64;
  stage: f64;
  spent: f64;
  cost: f64;
  /** The value of `spent` at which to look at all sites again. */
  nextSurvey: f64;
}

/** The host lays this out: see src/solve/searches/table/walkers.ts. */
@unmanaged
export class Walker {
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
  surveyedAt: i32;
  /** A site that is worth opening, wherever a facility closes. */
  farSite: i32;
  hasRecord: i32;
  randomState: u32;
}

export function randomBelow(walker: Walker, end: i32): i32 {
  return <i32>(uniform(walker) * end);
}

export function uniform(walker: Walker): f64 {
  let bits = (walker.randomState += 0x9e3779b9);
  bits = (bits ^ (bits >> 16)) * 0x7feb352d;
  bits = (bits ^ (bits >> 15)) * 0x846ca68b;
  return <f64>(bits ^ (bits >> 16)) / 4294967296.0;
}

/** Works out everything from `isOpen` and `penalties`, which also clears the rounding errors of earlier moves. */
export function rebuild(walker: Walker): void {
  const lists = walker.lists;
  walker.openCount = walker.unservedCount = 0;
  walker.order.cost = 0;
  for (let site = 0; site < lists.siteCount; site++) {
    walker.gains[site] = walker.isOpen[site] ? -Infinity : -lists.prices[site];
    walker.losses[site] = -lists.prices[site];
    if (!walker.isOpen[site]) continue;
    walker.places[site] = walker.openCount;
    walker.openSites[walker.openCount++] = site;
    walker.order.cost += lists.prices[site];
  }
  for (let client = 0; client < lists.clientCount; client++) {
    walker.firsts[client] = walker.seconds[client] = 0;
    walker.pays[client] = walker.secondPays[client] = 0;
    const first = nextOpen(walker, client, 0);
    serve(walker, client, first, nextOpen(walker, client, first + 1));
  }
}

/** Lists in `found` the clients for which the site ranks no worse than their first or second, and returns how many. */
export function findClients(walker: Walker, site: i32, bars: List<u16>): i32 {
  if (walker.lists.columnStarts.given) return findInColumn(walker, site, bars);
  const stride = walker.lists.stride;
  const ranks = walker.lists.ranks.from(site * stride);
  const found = walker.found;
  const foundRanks = walker.foundRanks;
  let count = 0;
  for (let client = 0; client < stride; client += 8) {
    let hits = i16x8.bitmask(i16x8.le_u(v128.load(ranks.at(client)), v128.load(bars.at(client))));
    for (; hits; hits &= hits - 1) {
      foundRanks[count] = ranks[client + ctz(hits)];
      found[count++] = client + ctz(hits);
    }
  }
  walker.order.spent += (stride >> 3) + 8 * count;
  return count;
}

function findInColumn(walker: Walker, site: i32, bars: List<u16>): i32 {
  const ranks = walker.lists.ranks;
  const clients = walker.lists.columnClients;
  const found = walker.found;
  const foundRanks = walker.foundRanks;
  const start = walker.lists.columnStarts[site];
  const end = walker.lists.columnStarts[site + 1];
  let count = 0;
  for (let entry = start; entry < end; entry++) {
    found[count] = clients[entry];
    foundRanks[count] = ranks[entry];
    count += <i32>(ranks[entry] <= bars[clients[entry]]);
  }
  walker.order.spent += 2 * (end - start) + 8 * count;
  return count;
}

export function open(walker: Walker, site: i32): void {
  const lists = walker.lists;
  walker.isOpen[site] = 1;
  walker.places[site] = walker.openCount;
  walker.openSites[walker.openCount++] = site;
  walker.gains[site] = -Infinity;
  walker.losses[site] = -lists.prices[site];
  walker.order.cost += lists.prices[site];
  walker.changed[site] = walker.movedAt = walker.turn;
  for (let i = findClients(walker, site, walker.seconds) - 1; i >= 0; i--) {
    const client = walker.found[i];
    const rank = walker.foundRanks[i];
    const first = <i32>walker.firsts[client];
    serve(walker, client, min(rank, first), max(rank, first));
  }
}

export function close(walker: Walker, site: i32): void {
  const lists = walker.lists;
  removeFrom(walker.openSites, walker.places, --walker.openCount, site);
  walker.isOpen[site] = 0;
  walker.gains[site] = -lists.prices[site];
  walker.order.cost -= lists.prices[site];
  walker.changed[site] = walker.movedAt = walker.turn;
  for (let i = findClients(walker, site, walker.seconds) - 1; i >= 0; i--) {
    const client = walker.found[i];
    const first = <i32>walker.firsts[client];
    const second = <i32>walker.seconds[client];
    const wasFirst = walker.foundRanks[i] === first;
    serve(walker, client, wasFirst ? second : first, nextOpen(walker, client, second + 1));
  }
}

/** Moves the item at `last` into the place of `item`. */
function removeFrom(items: List<i32>, places: List<i32>, last: i32, item: i32): void {
  items[places[item]] = items[last];
  places[items[last]] = places[item];
}

/** Gives a client new ranks, or a new penalty, and mends the gains, the losses and the cost. */
export function serve(walker: Walker, client: i32, first: i32, second: i32): void {
  const lists = walker.lists;
  const length = lists.lengths[client];
  const oldFirst = <i32>walker.firsts[client];
  const oldPay = walker.pays[client];
  const pay = first < length ? lists.pay(client, first) : walker.penalties[client];
  const secondPay = second < length ? lists.pay(client, second) : walker.penalties[client];
  if (oldFirst < length) walker.losses[lists.site(client, oldFirst)] -= walker.secondPays[client] - oldPay;
  if (first < length) walker.losses[lists.site(client, first)] += secondPay - pay;
  if (first >= length !== oldFirst >= length && lists.needy[client]) noteService(walker, client, first < length);
  walker.firsts[client] = <u16>first;
  walker.seconds[client] = <u16>second;
  walker.pays[client] = pay;
  walker.secondPays[client] = secondPay;
  if (pay === oldPay) return;
  walker.order.cost += pay - oldPay;
  const sign: f64 = pay > oldPay ? 1 : -1;
  spread(walker, client, min(first, oldFirst), max(first, oldFirst), min(pay, oldPay), max(pay, oldPay), sign);
}

function noteService(walker: Walker, client: i32, isServed: bool): void {
  if (isServed) return removeFrom(walker.unserved, walker.unservedPlaces, --walker.unservedCount, client);
  walker.unservedPlaces[client] = walker.unservedCount;
  walker.unserved[walker.unservedCount++] = client;
}

/**
 * Adds to the gains what the client's sites save when it pays `high`, at rank `end`, instead of `low`, at rank
 * `middle`.
 */
function spread(walker: Walker, client: i32, middle: i32, end: i32, low: f64, high: f64, sign: f64): void {
  const lists = walker.lists;
  const gains = walker.gains;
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
  walker.order.spent += end + 16;
}

/** The client's first open site from this rank on, or the length of its list. */
function nextOpen(walker: Walker, client: i32, from: i32): i32 {
  const sites = walker.lists.sites;
  const shift = walker.lists.siteShift;
  const row = walker.lists.starts[client];
  const length = walker.lists.lengths[client];
  const isOpen = walker.isOpen;
  let rank = from;
  while (rank < length && !isOpen[siteAt(sites, shift, row + rank)]) rank++;
  walker.order.spent += rank - from + 16;
  return min(rank, length);
}

/**
 * The open site that is missed least, of those that last changed before `turn`. Of equals, the one unchanged longest.
 * Among very many it is the best of a sample.
 */
export function leastMissed(walker: Walker, turn: i32): i32 {
  let chosen = NONE;
  let least = Infinity;
  const count = min(walker.openCount, MOST_COMPARED);
  for (let i = 0; i < count; i++) {
    const site = walker.openSites[count < walker.openCount ? randomBelow(walker, walker.openCount) : i];
    const loss = walker.losses[site];
    if (loss > least || walker.changed[site] >= turn) continue;
    if (loss === least && walker.changed[site] >= walker.changed[chosen]) continue;
    chosen = site;
    least = loss;
  }
  walker.order.spent += (count < walker.openCount ? 6 : 2) * count;
  return chosen === NONE ? walker.openSites[0] : chosen;
}

/** Remembers the open sites if they cost less than any before. */
export function noteRecord(walker: Walker): void {
  const order = walker.order;
  if (order.cost >= order.record - order.tolerance) return;
  order.record = order.cost;
  walker.hasRecord = 1;
  memory.copy(walker.wasBest.at(0), walker.isOpen.at(0), walker.lists.siteCount);
}
