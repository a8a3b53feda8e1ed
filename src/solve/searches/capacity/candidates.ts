// The closed sites that a round of trials may open.
import { NONE } from '../../../backend/backend.js';
import { allItems, groupByLabel, membersOf, pick } from '../../../problem/groups.js';
import { rowOf } from '../../../problem/points.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import { putOnSphere } from '../../layout/median.js';
import { AnywhereSpace } from '../../spaces/anywhere.js';
import type { Facilities } from '../../spaces/space.js';
import { countOf, type Job, type Plan } from './priced-layout.js';
import { nearestOf } from './recentre.js';

/** About `wanted` sites, none of them `taken`: all if there are no more, and otherwise those near drawn clients. */
export function drawCandidates(job: Job, plan: Plan, wanted: number, taken: Set<number>): Facilities {
  const { network, clients, session } = job;
  const { space, siteCount } = network;
  if (siteCount !== undefined && siteCount - taken.size <= 1.5 * wanted)
    return network.atSites(allItems(siteCount).filter((site) => !taken.has(site)));

  const drawn = drawClients(job, plan, wanted);
  const places = space.near(pick(clients.rows, drawn));
  if (space instanceof AnywhereSpace) return joinFacilities(places, blends(job, space, plan, drawn, wanted));
  const claimed = new Set(taken);
  const near = network.claim(places, claimed);
  // A client's nearest site is not always the one to open: others may be cheaper, larger or better placed.
  const others = Array.from({ length: wanted - near.sites.length }, () => session.random.below(siteCount!));
  return joinFacilities(near, network.atSites(Uint32Array.from(new Set(others)).filter((site) => !claimed.has(site))));
}

/** From each cluster some clients near its facility and some at random, and some of the unserved. */
function drawClients({ session: { random }, network }: Job, plan: Plan, wanted: number): Uint32Array {
  const count = countOf(plan);
  const isFree = network.siteCount === undefined;
  const each = Math.ceil(wanted / Math.max(1, count) / (isFree ? 2 : 1));
  const isLeft = (client: number): boolean => plan.distances[client] > network.reach;
  const clusters = groupByLabel(
    plan.labels.map((label, client) => (isLeft(client) ? count : label)),
    count + 1,
  );
  const drawn = new Set<number>();
  const drawFrom = (members: Uint32Array, many: number): void => {
    for (let i = 0; i < Math.min(many, members.length); i++) {
      const place = i + random.below(members.length - i);
      drawn.add(members[place]);
      [members[i], members[place]] = [members[place], members[i]];
    }
  };
  for (let facility = 0; facility < count; facility++) {
    const members = membersOf(clusters, facility);
    const close = isFree || members.length <= each ? 0 : each >> 1;
    if (close > 0) drawFrom(nearestOf(members, plan.distances, 2 * close + 1), close);
    drawFrom(members, each - close);
  }
  drawFrom(membersOf(clusters, count), Math.ceil(wanted / 2));
  return Uint32Array.from(drawn);
}

/**
 * Free places between clients and facilities. Unlike a client's own place, such a place can be near to many clients in
 * many dimensions, or reach two clients that cannot reach each other.
 */
function blends(job: Job, space: AnywhereSpace, plan: Plan, drawn: Uint32Array, wanted: number): Facilities {
  const { random } = job.session;
  const { points, geometry } = space.prepared.cloud;
  const { rows } = job.clients;
  const picks = Uint32Array.from({ length: Math.ceil(wanted / 2) }, (_, i) => drawn[i % drawn.length]);
  const places = selectFacilities(space.near(pick(rows, picks)), allItems(picks.length));
  picks.forEach((client, index) => {
    const place = rowOf(places.centres, index);
    const usesFacility = plan.labels[client] !== NONE && random.uniform() < 0.6;
    // Clients lie in spatial order, so those a few places on are near.
    const neighbour = Math.floor(rows.length ** random.uniform()) * (random.below(2) ? 1 : -1);
    const other = usesFacility
      ? rowOf(plan.facilities.centres, plan.labels[client])
      : rowOf(points, rows[(client + rows.length + neighbour) % rows.length]);
    const share = usesFacility ? Math.sqrt(random.uniform()) : 0.5;
    const before = place.slice();
    place.forEach((value, axis) => (place[axis] = value + share * (other[axis] - value)));
    if (geometry.sphere > 0) putOnSphere(place, geometry.sphere, before);
  });
  return places;
}
