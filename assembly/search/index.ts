// The local search of one part. Each thread has its own instance and memory. The host reserves and fills the part's
// arrays, calls `begin`, then `visit` and `shift` until the work is spent, and reads the same arrays back.
import { prepareClients } from './clients';
import { prepareDescent } from './descent';
import { prepareMedian } from './median';
import { hasSites, Part, relink, setPart, Tuning } from './part';
import { estimateProspects } from './prospects';
import { prepareRanking } from './ranking';
import { prepareRegion } from './region';
import { prepareSlots } from './slots';
import { markTakenSites, prepareSwaps } from './swap';
import { prepareVisits } from './visit';

export { shift } from './shift';
export { productCount, workSpent } from './support';
export { visit } from './visit';

export function reserve(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function reset(): void {
  heap.reset();
}

export function begin(part: Part, tuning: Tuning, seed: u32, price: f64, ceiling: f64, sphere: f64): void {
  setPart(part, tuning, seed, price, ceiling, sphere);
  prepareClients();
  prepareSlots();
  prepareRanking();
  prepareMedian();
  prepareRegion();
  prepareDescent();
  if (hasSites) prepareSwaps();
  resume();
  prepareVisits();
  if (part.gains.given) estimateProspects();
}

/** Rebuilds what follows from the part's arrays, once the host has written a state into them. */
export function resume(): void {
  relink();
  if (hasSites) markTakenSites();
}
