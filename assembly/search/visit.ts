// Iterated local search, a region at a time: make a move, descend, and keep the result if it is cheaper.
import { List, NONE } from '../list';
import { clientCount } from './clients';
import { accept, descend, enterRegion, focus, keptCost, partCount, reject, stake } from './descent';
import { perturb } from './moves';
import { dimensions, firstClient, hasSites, nextClient, part, tuning } from './part';
import { noteRegion, noteTrial } from './prospects';
import { cost, rank, setUnsettled } from './ranking';
import { loadRegion, neighbours, regionSize, storeRegion } from './region';
import { openSlots } from './slots';
import { filled, uniform, work } from './support';

/** How much each facility has been searched; below 0 for one that comes first. */
let attention!: List<f64>;

export function prepareVisits(): void {
  attention = filled<f64>(part.positions.count, 0);
  favourDear();
}

/**
 * Searches one region, and ends by the time that the part's work reaches `budget`. A trial may lose about
 * `temperature` of a facility's worth. The part keeps from `fewest` to `most` facilities.
 */
export function visit(temperature: f64, budget: f64, fewest: i32, most: i32): void {
  const centre = leastSearched();
  const sureTrials = attention[centre] < 0 || dimensions <= tuning.fewDimensions ? tuning.sureTrials : 0;
  loadRegion(centre, NONE);
  enterRegion();
  for (let slot = 0; slot < regionSize; slot++) attention[neighbours.items[slot]] += slot < focus ? 1 : 0.3;

  // A small budget is spread over all regions rather than spent on the first few.
  const visitsPerClient = regionSize === neighbours.count ? 1 : tuning.coverage;
  const deadline = min(budget, work + (budget * clientCount) / part.clients.count / visitsPerClient);
  setUnsettled(openSlots);
  descend(Infinity, deadline);
  accept(fewest);

  // Where the part is one region and keeps its count, a trial that changes the count can teach nothing.
  const mayChangeCount = fewest < most || (part.gains.given && regionSize < neighbours.count);
  for (let trial = 0; trial < tuning.trials && work < (trial < sureTrials ? budget : deadline); trial++) {
    const gain = runTrial(temperature, mayChangeCount, fewest, most);
    // Where one facility was badly missed, more often are.
    if (gain > stake) trial = -1;
  }
  leaveRegion();
}

/** Trials in the region at hand that leave the count as it is. */
export function runTrials(trials: i32, deadline: f64): void {
  for (let trial = 0; trial < trials && work < deadline; trial++) runTrial(0, false, partCount(), partCount());
}

export function leaveRegion(): void {
  storeRegion();
  if (part.gains.given) noteRegion();
}

/** Returns what the trial gained, or 0 if it was taken back. */
function runTrial(temperature: f64, mayChangeCount: bool, fewest: i32, most: i32): f64 {
  setUnsettled(0);
  const bar = keptCost - stake * (tuning.tolerance + temperature * Math.log(uniform()));
  if (perturb(mayChangeCount)) {
    rank(hasSites);
    descend(bar, Infinity);
    if (cost < bar && partCount() >= fewest && partCount() <= most) {
      const gain = keptCost - cost;
      accept(fewest);
      return gain;
    }
    if (part.gains.given) noteTrial();
  }
  reject();
  return 0;
}

/** Puts first the facilities whose clients pay far more than is usual. */
function favourDear(): void {
  let total: f64 = 0;
  let open = 0;
  for (let facility = 0; facility < part.positions.count; facility++) {
    open += part.isOpen[facility];
    for (let client = firstClient[facility]; client !== NONE; client = nextClient[client]) {
      attention[facility] += part.weights[client] * part.distances[client];
    }
    total += attention[facility];
  }
  for (let facility = 0; facility < part.positions.count; facility++) {
    const isDear = attention[facility] * open > tuning.dearness * total;
    attention[facility] = isDear ? -1 : 0;
  }
}

function leastSearched(): i32 {
  let chosen = NONE;
  let least = Infinity;
  for (let facility = 0; facility < part.positions.count; facility++) {
    if (firstClient[facility] === NONE) continue;
    const score = attention[facility] + uniform();
    if (score >= least) continue;
    least = score;
    chosen = facility;
  }
  return chosen;
}
