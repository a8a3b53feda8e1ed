// Cuts a layout that is too large for one search into groups of neighbouring facilities, each with its clients.
import { NONE } from '../../../backend/backend.js';
import { allItems, groupsOf, pick } from '../../../problem/groups.js';
import { type Constrained, withClients } from '../../constraints/constrained.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import { layoutOf, type PricedLayout } from './priced-layout.js';

/** Its facilities and its clients, as the whole numbers them. */
type Slice = Record<'group' | 'members', Uint32Array>;
/** `share` is the slice's share of all clients. */
type Improve = (slice: Constrained, layout: PricedLayout, share: number) => Promise<PricedLayout>;

/** Improves slices of about `size` clients one by one, with fresh borders each time. */
export async function inSlices(
  problem: Constrained,
  layout: PricedLayout,
  size: number,
  improve: Improve,
): Promise<PricedLayout> {
  const { session, space, constraints, existingCount, rows } = problem;
  if (rows.length <= size || layout.count < 2) return improve(problem, layout, 1);
  const whole = { labels: layout.labels.slice(), distances: layout.distances.slice() };
  const multipliers = Array.from(layout.multipliers.subarray(0, existingCount));
  let facilities = space.existing;
  for (const { group, members } of await cut(problem, layout, size)) {
    const existing = group.filter((facility) => facility < existingCount);
    const existingCapacities = pick(constraints.existingCapacities, existing);
    const slice = {
      ...withClients(problem, members),
      existingCount: existing.length,
      constraints: { ...constraints, existingCapacities },
    };
    const numbers = new Map(Array.from(group, (facility, index) => [facility, index]));
    const labels = members.map((client) => numbers.get(layout.labels[client]) ?? NONE);
    const assignment = { labels, distances: pick(layout.distances, members) };
    let part = layoutOf(selectFacilities(layout.facilities, group), assignment, pick(layout.multipliers, group));
    if (members.length > 0 && !session.run.outOfTime()) part = await improve(slice, part, members.length / rows.length);

    const added = allItems(part.count).subarray(existing.length);
    const inWhole = [...existing, ...added.map((_facility, index) => facilities.sites.length + index)];
    members.forEach((client, index) => {
      whole.labels[client] = inWhole[part.labels[index]] ?? NONE;
      whole.distances[client] = part.distances[index];
    });
    for (const facility of added) multipliers.push(part.multipliers[facility]);
    facilities = joinFacilities(facilities, selectFacilities(part.facilities, added));
  }
  return layoutOf(facilities, whole, Float64Array.from(multipliers));
}

/** A search in breadth keeps neighbours together. */
async function cut(problem: Constrained, layout: PricedLayout, size: number): Promise<Slice[]> {
  const { session, space, rows } = problem;
  const { facilities, labels, count } = layout;
  const { facilities: nearest } = await space.ranker.rank(rows, facilities, { width: 2, reach: Infinity });
  const homes = labels.map((label, client) => (label !== NONE ? label : nearest[2 * client] % count));
  const clusters = groupsOf(homes, count);
  const sliceOf = new Uint32Array(count).fill(NONE);
  const evenSize = rows.length / Math.ceil(rows.length / size);
  // The next slice grows from one place on the border, or else from anywhere.
  const border = new Set<number>();
  let filled = 0;
  for (const seed of session.random.permutation(count)) {
    for (const first of border.add(seed)) {
      border.delete(first);
      const slice = Math.floor(filled / evenSize);
      const queue = new Set([first]);
      for (const facility of queue) {
        if (sliceOf[facility] !== NONE) continue;
        if (Math.floor(filled / evenSize) > slice) {
          border.add(facility);
          continue;
        }
        sliceOf[facility] = slice;
        filled += clusters[facility].length;
        for (const client of clusters[facility])
          for (const other of [nearest[2 * client], nearest[2 * client + 1]]) if (other !== NONE) queue.add(other);
      }
    }
  }
  const sliceCount = Math.floor(filled / evenSize) + 1;
  const members = groupsOf(pick(sliceOf, homes), sliceCount);
  return groupsOf(sliceOf, sliceCount).map((group, slice) => ({ group, members: members[slice] }));
}
