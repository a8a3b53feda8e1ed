// Joins the solutions of all parts into one numbering of facilities and clients.
import { NONE } from '../../../backend/backend.js';
import type { PartState } from '../../../backend/part-task.js';
import type { Session } from '../../../backend/session.js';
import { sumOf } from '../../../problem/groups.js';
import type { Findings, Part, PartView, Space, View } from '../../spaces/space.js';

/** What translates a part's solution back into the layout's terms. */
export interface PartKey extends Pick<Part, 'facilities' | 'clients'>, Pick<PartView, 'siteIds' | 'scale'> {
  /** Only where the view needs Weiszfeld weights. */
  weights?: Float64Array;
}

/** The findings' arrays by client lie in the arena. */
export async function mergeParts(
  { cpu: { arena }, run }: Session,
  space: Space,
  view: View,
  keys: PartKey[],
  states: PartState[],
): Promise<Findings> {
  const { dimensions } = view;
  const fixedCount = space.existing.sites.length;
  const count = sumOf(states.map(({ isOpen }) => sumOf(isOpen)));
  const origins = new Uint32Array(count);
  const sites = new Uint32Array(count).fill(NONE);
  const positions = new Float64Array(count * dimensions);
  const labels = arena.take(Uint32Array, space.weights.length).fill(NONE);
  const weiszfeldWeights = view.needsWeiszfeldWeights ? arena.take(Float64Array, labels.length).fill(0) : undefined;
  let next = fixedCount;
  for (const [part, state] of states.entries()) {
    await run.checkpoint();
    const { facilities, clients, siteIds } = keys[part];
    const numbers = new Uint32Array(state.isOpen.length);
    for (let local = 0; local < numbers.length; local++) {
      if (!state.isOpen[local]) continue;
      const number = facilities[local] < fixedCount ? facilities[local] : next++;
      numbers[local] = number;
      origins[number] = facilities[local] ?? facilities[0];
      if (siteIds) sites[number] = siteIds[state.sites[local]];
      for (let axis = 0; axis < dimensions; axis++) {
        positions[number * dimensions + axis] = state.positions[local * dimensions + axis];
      }
    }
    for (let i = 0; i < clients.length; i++) labels[clients[i]] = numbers[state.labels[i]];
    if (weiszfeldWeights) writeWeiszfeldWeights(weiszfeldWeights, keys[part], state.distances, space.ceiling);
  }
  return { origins, sites, positions, labels, weiszfeldWeights };
}

function writeWeiszfeldWeights(
  weiszfeldWeights: Float64Array,
  { clients, weights, scale }: PartKey,
  distances: Float64Array,
  ceiling: number,
): void {
  // Only ratios of Weiszfeld weights matter, so a floor far below any other distance does for a client at its facility.
  const floor = (1e-20 * sumOf(distances)) / clients.length || scale;
  for (let i = 0; i < clients.length; i++)
    if (distances[i] < ceiling * scale) weiszfeldWeights[clients[i]] = weights![i] / (distances[i] + floor);
}
