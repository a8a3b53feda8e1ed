// Where one more facility would gain most, and which one is missed least. Trials find both out in passing.
// By facility, in the part's units: `gains` is the most that an opening among its clients was seen to gain, at the
// client `gainClients`. `losses` is what closing it costs at once, and `lossShares` the share of that left after a
// descent.
import { NONE } from '../list';
import { clientIds, lengthScale, weightScale } from './clients';
import { keptConnectionCost, slotLosses } from './descent';
import { closedSlot, openedAt } from './moves';
import { firstClient, nextClient, part, tuning } from './part';
import { connectionCost } from './ranking';
import { neighbours, regionSize, slotFacilities } from './region';
import { fixedSlots, openSlots } from './slots';

/** The loss of a facility that no region has held yet: it is closed last. */
const UNKNOWN_LOSS: f64 = 1e300;

export function estimateProspects(): void {
  for (let facility = 0; facility < part.positions.count; facility++) {
    part.losses[facility] = firstClient[facility] === NONE ? 0 : UNKNOWN_LOSS;
    part.lossShares[facility] = tuning.lossShare;
    estimateGain(facility);
  }
}

/** Before any trial, an opening is known to gain what the dearest client pays. */
function estimateGain(facility: i32): void {
  part.gains[facility] = 0;
  part.gainClients[facility] = NONE;
  for (let client = firstClient[facility]; client !== NONE; client = nextClient[client]) {
    const paid = part.weights[client] * part.distances[client];
    if (paid > part.gains[facility]) setGain(facility, client, paid);
  }
}

function setGain(facility: i32, client: i32, gain: f64): void {
  part.gains[facility] = gain;
  part.gainClients[facility] = client;
}

/** What the region as it stands saves over the kept state, in the part's units. */
export function saving(): f64 {
  return (keptConnectionCost - connectionCost) / (lengthScale * weightScale);
}

/** Learns from a trial that opened or closed a facility, and that is about to be taken back. */
export function noteTrial(): void {
  if (openedAt !== NONE) {
    const client = clientIds[openedAt];
    if (saving() > part.gains[part.labels[client]]) setGain(part.labels[client], client, saving());
  } else if (closedSlot !== NONE && closedSlot < regionSize && slotLosses[closedSlot] > 0) {
    part.lossShares[neighbours.items[closedSlot]] = (connectionCost - keptConnectionCost) / slotLosses[closedSlot];
  }
}

/** Learns from a region that has just been stored. */
export function noteRegion(): void {
  for (let rest = openSlots; rest !== 0; rest &= rest - 1) {
    const slot = ctz(rest);
    const facility = slotFacilities[slot];
    if (!(fixedSlots & (1 << slot))) part.losses[facility] = slotLosses[slot] / (lengthScale * weightScale);
    if (slot >= regionSize) part.lossShares[facility] = tuning.lossShare;
    const client = part.gainClients[facility];
    if (client === NONE || part.labels[client] !== facility || part.distances[client] === 0) estimateGain(facility);
  }
}
