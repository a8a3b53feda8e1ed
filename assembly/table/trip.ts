// One trip of a walker: fit the count, anneal or cover, then descend to a local optimum.
// It runs in slices and can be resumed.
import { List, NONE } from '../list';
import { mostGaining, relocate, survey } from './anneal';
import { coverStep, lowerPenalties } from './cover';
import { close, leastMissed, noteRecord, open, rebuild, Walker } from './walker';

// The stages of a trip. The host relies on the numbers of BEGIN and DONE.
const BEGIN = 0;
const FIT = 1;
const ROAM = 2;
const DESCEND = 3;
const DONE = 4;

/** Among more sites than this, a search for the best opens all that gain nearly as much, by this share. */
const MANY_SITES = 4096;
const NEARLY = 0.9;

/** Takes each walker about `slice` operations further. With `hurry` it stops at the first solution that it can give. */
export function advanceWalkers(
  _scratch: usize,
  first: i32,
  end: i32,
  walkers: List<u32>,
  slice: f64,
  hurry: i32,
): void {
  for (let index = first; index < end; index++) {
    const walker = changetype<Walker>(walkers[index]);
    const order = walker.order;
    const pause = order.spent + slice;
    while (order.spent < pause && order.stage !== DONE) {
      walker.turn++;
      if (order.stage === BEGIN) begin(walker);
      else if (order.stage === FIT) fit(walker);
      else if (order.stage === DESCEND) descend(walker, hurry);
      else if (order.spent < order.work && !hurry) roam(walker);
      else settle(walker);
    }
  }
}

function begin(walker: Walker): void {
  walker.randomState = <u32>walker.order.seed;
  walker.turn = walker.hasRecord = 0;
  walker.farSite = NONE;
  memory.fill(walker.changed.at(0), 255, 4 * walker.lists.siteCount);
  restorePenalties(walker);
  walker.order.stage = FIT;
}

/** Opens or closes sites greedily, until the quota is met or, without one, no site pays. */
function fit(walker: Walker): void {
  const order = walker.order;
  const site = mostGaining(walker);
  const wanted =
    order.quota >= 0 ? walker.openCount < order.quota : site !== NONE && walker.gains[site] > order.tolerance;
  if (wanted) openBest(walker, site);
  else if (order.quota >= 0 && walker.openCount > order.quota) close(walker, leastMissed(walker, walker.turn));
  else {
    if (order.raise > 0) lowerPenalties(walker);
    order.stage = ROAM;
  }
}

function openBest(walker: Walker, best: i32): void {
  const order = walker.order;
  const siteCount = walker.lists.siteCount;
  const bar = max(NEARLY * walker.gains[best], order.quota < 0 ? order.tolerance : 0);
  open(walker, best);
  if (siteCount <= MANY_SITES) return;
  for (let site = 0; site < siteCount && walker.openCount !== <i32>order.quota; site++) {
    if (walker.gains[site] >= bar) open(walker, site);
  }
}

function roam(walker: Walker): void {
  const order = walker.order;
  if (order.raise > 0) return coverStep(walker);
  step(walker, order.heat * (1 - order.spent / order.work), order.spent >= order.nextSurvey);
  noteRecord(walker);
}

function step(walker: Walker, heat: f64, surveyFirst: bool): void {
  if (surveyFirst || walker.openCount === 0) survey(walker, heat);
  if (walker.openCount > 0) relocate(walker, walker.openSites[walker.turn % walker.openCount], heat);
}

/** Goes back to the record, if the trip has set one. */
function settle(walker: Walker): void {
  if (walker.hasRecord) memory.copy(walker.isOpen.at(0), walker.wasBest.at(0), walker.lists.siteCount);
  if (walker.order.work > 0) restorePenalties(walker);
  walker.movedAt = walker.surveyedAt = walker.turn;
  walker.order.nextSurvey = 0;
  walker.order.stage = DESCEND;
}

/** Ends once all sites have been looked at since the last move, and every facility has had its turn since then. */
function descend(walker: Walker, hurry: i32): void {
  const order = walker.order;
  const isStale = walker.surveyedAt <= walker.movedAt;
  const hasRested = walker.turn > max(walker.movedAt, walker.surveyedAt) + walker.openCount;
  if (hurry || (hasRested && !isStale)) order.stage = DONE;
  else step(walker, 0, isStale && (hasRested || order.spent >= order.nextSurvey));
}

function restorePenalties(walker: Walker): void {
  memory.copy(walker.penalties.at(0), walker.lists.penalties.at(0), 8 * walker.lists.clientCount);
  rebuild(walker);
}
