// The closed sites that a round of annealing may open.
import { NONE } from '../../../backend/backend.js';
import { allItems, groupsOf, pick } from '../../../problem/groups.js';
import { rowOf } from '../../../problem/points.js';
import { type Constrained, reachOf } from '../../constraints/constrained.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import { putOnSphere } from '../../layout/median.js';
import { sampleBySize } from '../../layout/sample.js';
import type { Facilities } from '../../spaces/space.js';
import type { PricedLayout } from './priced-layout.js';

/** About `wanted` sites, none of them `taken`: all if there are hardly more, and otherwise those near drawn clients. */
export function drawCandidates(
  problem: Constrained,
  layout: PricedLayout,
  wanted: number,
  taken: Set<number>,
): Facilities {
  const { session, space, sites, rows } = problem;
  if (sites.count === undefined) {
    const drawn = drawClients(problem, layout, wanted / 2);
    return joinFacilities(space.near(pick(rows, drawn)), blends(problem, layout, drawn));
  }
  if (sites.count - taken.size <= 1.5 * wanted) return sites.at(sites.free(taken));
  const claimed = new Set(taken);
  const near = sites.claim(space.near(pick(rows, drawClients(problem, layout, wanted))), claimed);
  // A client's nearest site is not always the one to open: others may be cheaper, larger or better placed.
  const others = Array.from({ length: wanted - near.sites.length }, () => session.random.below(sites.count!));
  return joinFacilities(near, sites.at(Uint32Array.from(new Set(others)).filter((site) => !claimed.has(site))));
}

/**
 * As many from each cluster, and up to `wanted` more of those that are out of reach. At sites the clients near their
 * facility are preferred, as no median step makes those short moves.
 */
function drawClients(problem: Constrained, { labels, distances, count }: PricedLayout, wanted: number): Uint32Array {
  const { session, sites } = problem;
  const reach = reachOf(problem);
  const homes = labels.map((label, client) => (label === NONE || distances[client] > reach ? count : label));
  const drawn: number[] = [];
  groupsOf(homes, count + 1).forEach((members, home) => {
    const prefersNear = home < count && sites.count !== undefined;
    if (prefersNear) members.sort((a, b) => distances[a] - distances[b]);
    const sizes = Float64Array.from(members, (_client, rank) => (prefersNear ? 1 / (1 + rank) : 1));
    sampleBySize(sizes, Math.ceil(home < count ? wanted / count : wanted), session.random, (i) =>
      drawn.push(members[i]),
    );
  });
  return Uint32Array.from(drawn);
}

/**
 * Free places between clients and facilities. Unlike a client's own place, such a place can be near to many clients in
 * many dimensions, or reach two clients that cannot reach each other.
 */
function blends(
  { session: { random }, space, rows }: Constrained,
  layout: PricedLayout,
  drawn: Uint32Array,
): Facilities {
  const { points, geometry } = space.cloud!;
  const places = selectFacilities(space.near(pick(rows, drawn)), allItems(drawn.length));
  drawn.forEach((client, index) => {
    const place = rowOf(places.centres, index);
    const usesFacility = layout.labels[client] !== NONE && random.below(2) === 0;
    // Clients lie in spatial order, so those a few places on are near.
    const neighbour = Math.floor(rows.length ** random.uniform()) * (random.below(2) ? 1 : -1);
    const other = usesFacility
      ? rowOf(layout.facilities.centres, layout.labels[client])
      : rowOf(points, rows[(client + rows.length + neighbour) % rows.length]);
    const share = usesFacility ? Math.sqrt(random.uniform()) : 0.5;
    const before = place.slice();
    place.forEach((value, axis) => (place[axis] = value + share * (other[axis] - value)));
    if (geometry.sphere > 0) putOnSphere(place, geometry.sphere, before);
  });
  return places;
}
