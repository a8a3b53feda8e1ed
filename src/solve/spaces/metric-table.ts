// The cost table of one part of a metric space. Only pairs that could matter are asked for. The others get the length
// of a detour through the facilities, which is never too short, so the search cannot be misled into a worse solution.
import { NONE } from '../../backend/backend.js';
import type { Distance } from '../../decompose/extent.js';
import { groupByLabel, type Groups, membersOf, sumOf } from '../../problem/groups.js';
import { Random } from '../../problem/random.js';
import type { Run } from '../../problem/run.js';
import type { Part, PartView } from './space.js';
import { listSites, tableView } from './sites.js';

/** Sites tried for each facility, and for all together where facilities are few. */
const SITES_PER_FACILITY = 24;
const SITES_WORTH_TRYING = 384;
/** A site is measured against the clients of this many clusters nearest to its own. */
const NEAR_CLUSTERS = 7;
/** Tables up to this size are measured in full. */
const SMALL_TABLE = 2 ** 16;

export async function tabulatePart(
  run: Run,
  distance: Distance,
  part: Part,
  openSites: Uint32Array,
  facilitiesInAll: number,
): Promise<PartView> {
  const { clients, labels, distances } = part;
  const clusters = groupByLabel(labels, openSites.length);
  const sitesEach = Math.max(SITES_PER_FACILITY, Math.ceil(SITES_WORTH_TRYING / facilitiesInAll));
  const homes = chooseHomes(part, clusters, sitesEach);
  const list = listSites(
    homes.map((home) => clients[home]),
    homes,
    openSites,
  );
  const { siteIds } = list;
  const siteOfClient = new Uint32Array(clients.length).fill(NONE);
  homes.forEach((home, site) => (siteOfClient[home] = site));

  const gaps: number[][] = [];
  for (const [a, site] of openSites.entries()) {
    await run.checkpoint();
    gaps.push(Array.from(openSites, (other, b) => (b < a ? gaps[b][a] : distance(site, other))));
  }
  const small = facilitiesInAll === openSites.length && siteIds.length * clients.length <= SMALL_TABLE;
  const reaches = gaps.map((row) =>
    small ? Infinity : (row.slice().sort((a, b) => a - b)[NEAR_CLUSTERS - 1] ?? Infinity),
  );
  const scale = 1 / (sumOf(distances) / clients.length || Math.max(...gaps[0]) || 1);
  const table = new Float32Array(siteIds.length * clients.length);

  for (let site = 0; site < siteIds.length; site++) {
    await run.checkpoint();
    const home = list.homes[site];
    const own = home === NONE ? list.open.indexOf(site) : labels[home];
    const toOwn = home === NONE ? 0 : distances[home];
    for (let client = 0; client < clients.length; client++) {
      const other = labels[client];
      const gap = gaps[own][other];
      const mirror = siteOfClient[client];
      const cell = site * clients.length + client;
      if (home !== NONE && mirror < site) table[cell] = table[mirror * clients.length + home];
      else if (gap > Math.max(reaches[own], reaches[other]) || (own === other && toOwn === 0))
        table[cell] = scale * (toOwn + gap + distances[client]);
      else table[cell] = scale * distance(siteIds[site], clients[client]);
    }
  }
  return tableView(list, { data: table, dimensions: clients.length }, scale);
}

/**
 * The clients that serve as sites: in a large cluster, half of them those nearest to its facility, and half at random.
 */
function chooseHomes({ distances, seed }: Part, clusters: Groups, limit: number): number[] {
  const random = new Random(seed + 1);
  const homes: number[] = [];
  for (let label = 0; label < clusters.starts.length - 1; label++) {
    const members = membersOf(clusters, label)
      .slice()
      .sort((a, b) => distances[a] - distances[b]);
    for (let place = 0; place < Math.min(limit, members.length); place++) {
      const drawn = place < limit / 2 ? place : place + random.below(members.length - place);
      homes.push(members[drawn]);
      members[drawn] = members[place];
    }
  }
  return homes;
}
