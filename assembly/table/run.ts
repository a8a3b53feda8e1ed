// One run of a local search: fit the count, anneal or cover, then descend to a local optimum.
// It runs in slices and can be resumed.
import { List, NONE } from '../list';
import { mostGaining, relocate, scanSites } from './anneal';
import { coverStep, lowerPenalties } from './cover';
import { close, leastMissed, noteRecord, open, rebuild, LocalSearch } from './local-search';

// The stages of a run. The host relies on the numbers of BEGIN and DONE.
const BEGIN = 0;
const FIT = 1;
const ROAM = 2;
const DESCEND = 3;
const DONE = 4;

/** Among more sites than this, a search for the best opens all that gain nearly as much, by this share. */
const MANY_SITES = 4096;
const NEARLY = 0.9;

/** Takes each local search about `slice` operations further. With `hurry` it stops at its first solution. */
export function advanceSearches(
  _scratch: usize,
  first: i32,
  end: i32,
  searches: List<u32>,
  slice: f64,
  hurry: i32,
): void {
  for (let index = first; index < end; index++) {
    const search = changetype<LocalSearch>(searches[index]);
    const order = search.order;
    const pause = order.spent + slice;
    while (order.spent < pause && order.stage !== DONE) {
      search.turn++;
      if (order.stage === BEGIN) begin(search);
      else if (order.stage === FIT) fit(search);
      else if (order.stage === DESCEND) descend(search, hurry);
      else if (order.spent < order.work && !hurry) roam(search);
      else settle(search);
    }
  }
}

function begin(search: LocalSearch): void {
  search.randomState = <u32>search.order.seed;
  search.turn = search.hasRecord = 0;
  search.farSite = NONE;
  memory.fill(search.changed.at(0), 255, 4 * search.lists.siteCount);
  restorePenalties(search);
  search.order.stage = FIT;
}

/** Opens or closes sites greedily, until the quota is met or, without one, no site pays. */
function fit(search: LocalSearch): void {
  const order = search.order;
  const site = mostGaining(search);
  const wanted =
    order.quota >= 0 ? search.openCount < order.quota : site !== NONE && search.gains[site] > order.tolerance;
  if (wanted) openBest(search, site);
  else if (order.quota >= 0 && search.openCount > order.quota) close(search, leastMissed(search, search.turn));
  else {
    if (order.raise > 0) lowerPenalties(search);
    order.stage = ROAM;
  }
}

function openBest(search: LocalSearch, best: i32): void {
  const order = search.order;
  const siteCount = search.lists.siteCount;
  const bar = max(NEARLY * search.gains[best], order.quota < 0 ? order.tolerance : 0);
  open(search, best);
  if (siteCount <= MANY_SITES) return;
  for (let site = 0; site < siteCount && search.openCount !== <i32>order.quota; site++) {
    if (search.gains[site] >= bar) open(search, site);
  }
}

function roam(search: LocalSearch): void {
  const order = search.order;
  if (order.raise > 0) return coverStep(search);
  step(search, order.temperature * (1 - order.spent / order.work), order.spent >= order.nextScan);
  noteRecord(search);
}

function step(search: LocalSearch, temperature: f64, scanFirst: bool): void {
  if (scanFirst || search.openCount === 0) scanSites(search, temperature);
  if (search.openCount > 0) relocate(search, search.openSites[search.turn % search.openCount], temperature);
}

/** Goes back to the record, if the run has set one. */
function settle(search: LocalSearch): void {
  if (search.hasRecord) memory.copy(search.isOpen.at(0), search.wasBest.at(0), search.lists.siteCount);
  if (search.order.work > 0) restorePenalties(search);
  search.movedAt = search.scannedAt = search.turn;
  search.order.nextScan = 0;
  search.order.stage = DESCEND;
}

/** Ends once all sites have been looked at since the last move, and every facility has had its turn since then. */
function descend(search: LocalSearch, hurry: i32): void {
  const order = search.order;
  const isStale = search.scannedAt <= search.movedAt;
  const hasRested = search.turn > max(search.movedAt, search.scannedAt) + search.openCount;
  if (hurry || (hasRested && !isStale)) order.stage = DONE;
  else step(search, 0, isStale && (hasRested || order.spent >= order.nextScan));
}

function restorePenalties(search: LocalSearch): void {
  memory.copy(search.penalties.at(0), search.lists.penalties.at(0), 8 * search.lists.clientCount);
  rebuild(search);
}
