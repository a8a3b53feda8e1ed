// Opens or closes facilities until there are exactly as many as were asked for.
import type { Session } from '../../backend/session.js';
import { UflError } from '../../problem/errors.js';
import { allItems, groupByLabel, membersOf, sumOf } from '../../problem/groups.js';
import { drawFacilities, excessOf } from './grow.js';
import { reassign } from './layout.js';
import { closingLosses, nearestTwo } from './nearest-two.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';

export async function fitCount(session: Session, space: Space, layout: Layout, count: number): Promise<Layout> {
  while (layout.count > count) layout = await closeCheapest(space, layout, layout.count - count);
  while (layout.count < count) {
    const more = nextFacilities(session, space, layout, count - layout.count);
    if (more.sites.length === 0)
      throw new UflError(
        'invalid-option',
        `k is ${count}, but there are only ${layout.count} distinct places for facilities.`,
      );
    layout = await reassign(space, layout, allItems(layout.count), more);
  }
  return layout;
}

/** Once no client can gain, facilities go to weightless points, and then to whatever sites are free. */
function nextFacilities({ random }: Session, space: Space, layout: Layout, wanted: number): Facilities {
  const excess = excessOf(space, layout);
  const sizes = sumOf(excess) > 0 ? excess : layout.distances.map((distance) => Math.min(distance, space.ceiling));
  const drawn = drawFacilities(space, layout.facilities, sizes, wanted, random);
  if (drawn.sites.length > 0 || !space.atSites) return drawn;
  const taken = new Set(layout.facilities.sites);
  const free: number[] = [];
  for (let site = 0; site < (space.siteCount ?? 0) && free.length < wanted; site++)
    if (!taken.has(site)) free.push(site);
  return space.atSites(Uint32Array.from(free));
}

/** Closes up to `surplus` facilities that are missed least, but none that takes over from another that closes. */
async function closeCheapest(space: Space, layout: Layout, surplus: number): Promise<Layout> {
  const two = await nearestTwo(space, layout);
  const losses = closingLosses(space, two, layout.count);
  const clusters = groupByLabel(two.labels, layout.count);
  const byLoss = allItems(layout.count)
    .subarray(space.existing.sites.length)
    .sort((a, b) => losses[a] - losses[b]);
  const kept = new Uint8Array(layout.count).fill(1);
  const inherits = new Uint8Array(layout.count);
  // A much dearer closing waits for the next call, by which a cheap one may be free.
  const mostLoss = 2 * losses[byLoss[surplus - 1]];
  for (const facility of byLoss.subarray(0, 3 * surplus)) {
    if (losses[facility] > mostLoss && kept.includes(0)) break;
    const heirs = membersOf(clusters, facility).map((client) => two.secondLabels[client]);
    if (inherits[facility] || heirs.some((heir) => kept[heir] === 0)) continue;
    for (const heir of heirs) inherits[heir] = 1;
    kept[facility] = 0;
    if (--surplus === 0) break;
  }
  return reassign(
    space,
    layout,
    allItems(layout.count).filter((facility) => kept[facility]),
  );
}
