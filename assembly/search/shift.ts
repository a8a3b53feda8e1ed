// Opens one facility where most is gained in the whole part, or closes the one that is missed least, whatever the
// price.
// Prospects may be out of date, so the best is tried before it is trusted, and gives way if another then looks better.
import { NONE } from '../list';
import { clientIds } from './clients';
import { accept, descend, enterRegion, partCount } from './descent';
import { openOneMore } from './moves';
import { firstClient, hasSites, part, tuning } from './part';
import { saving } from './prospects';
import { rank, setUnsettled } from './ranking';
import { dropRegion, loadRegion, neighbours } from './region';
import { close } from './slots';
import { spend, uniform, work } from './support';
import { isTaken } from './swap';
import { leaveRegion, runTrials } from './visit';

const NO_PROSPECT: f64 = -Infinity;

/**
 * Changes the count by `change`, 1 or −1, and repairs the region with up to `trials` trials. `noise` is the share by
 * which prospects are blurred, so that repeated calls try different places. Once the work reaches `deadline`,
 * the best place so far is taken as it is. Returns false if the change cannot be made.
 */
export function shift(change: i32, trials: i32, noise: f64, deadline: f64): bool {
  let best = NONE;
  let bestValue = NO_PROSPECT;
  for (let attempt = 1; attempt <= 2 * tuning.shiftTries; attempt++) {
    const isFinal = (attempt > tuning.shiftTries || work >= deadline) && best !== NONE;
    const facility = isFinal ? best : mostPromising(change, noise);
    if (facility === NONE) return false;
    if (change < 0 && firstClient[facility] === NONE) return closeIdle(facility);

    const value = change > 0 ? tryOpening(facility) : tryClosing(facility);
    const isGoodEnough =
      isFinal || (value > bestValue && work >= deadline) || facility === mostPromising(change, noise);
    if (value > NO_PROSPECT && isGoodEnough) {
      accept(partCount());
      runTrials(trials, deadline);
      leaveRegion();
      return true;
    }
    dropRegion();
    if (value > bestValue) {
      best = facility;
      bestValue = value;
    }
  }
  return false;
}

/** What the change is expected to save at this facility. */
function prospectOf(facility: i32, change: i32): f64 {
  if (!part.isOpen[facility]) return NO_PROSPECT;
  if (change < 0) return facility < part.fixedCount ? NO_PROSPECT : -part.losses[facility] * part.lossShares[facility];
  return part.gainClients[facility] === NONE ? NO_PROSPECT : part.gains[facility];
}

function mostPromising(change: i32, noise: f64): i32 {
  let chosen = NONE;
  let most = NO_PROSPECT;
  for (let facility = 0; facility < part.positions.count; facility++) {
    if (!part.isOpen[facility]) continue;
    const value = prospectOf(facility, change) * (1 + noise * uniform());
    if (!(value > most)) continue;
    most = value;
    chosen = facility;
  }
  spend(8 * part.positions.count);
  return chosen;
}

function closeIdle(facility: i32): bool {
  part.isOpen[facility] = 0;
  if (hasSites) isTaken[part.facilitySites[facility]] = 0;
  return true;
}

function loadAsItStands(centre: i32, anchor: i32): void {
  loadRegion(centre, anchor);
  enterRegion();
  accept(partCount());
  setUnsettled(0);
}

function settle(): f64 {
  rank(hasSites);
  descend(Infinity, Infinity);
  return saving();
}

/** Leaves the facility's region loaded with one more open, and returns what that saves. */
function tryOpening(facility: i32): f64 {
  const client = part.gainClients[facility];
  loadAsItStands(part.labels[client], client);
  let index = 0;
  while (clientIds[index] !== client) index++;
  if (!openOneMore(index)) {
    part.gainClients[facility] = NONE;
    return NO_PROSPECT;
  }
  const gain = settle();
  part.gains[facility] = gain;
  return gain;
}

/** Leaves the facility's region loaded without it, and returns what that saves, which is negative. */
function tryClosing(facility: i32): f64 {
  loadAsItStands(facility, NONE);
  if (neighbours.count === 1) return NO_PROSPECT;
  close(0);
  const loss = -settle();
  part.losses[facility] = loss;
  part.lossShares[facility] = 1;
  return -loss;
}
