// In many dimensions the best site for a cluster is among the few nearest to its median. Those few of all clusters make
// a sparse table, on which the `table` search makes its swaps.
import type { Centres, Grid } from '../../../backend/backend.js';
import type { Geometry } from '../../../problem/metrics.js';
import type { Session } from '../../../backend/session.js';
import { allItems, groupByLabel, type Groups, membersOf, pick } from '../../../problem/groups.js';
import { copyRows, rowCount, rowOf, selectRows } from '../../../problem/points.js';
import type { Goal } from '../../../problem/problem.js';
import type { SparseRows } from '../../../problem/sparse.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import type { SiteSpace } from '../../spaces/at-sites.js';
import { PairSpace } from '../../spaces/pairs.js';
import type { Facilities, Layout } from '../../spaces/space.js';
import { descendFrom } from '../table/evolve.js';
import { tableOf } from '../table/source.js';
import { BATCHES } from './parameters.js';

const MEDIANS_AT_ONCE = 256;

/** The candidates of all clusters. The first ones are the open facilities, in their order. */
interface Shortlist {
  candidates: Facilities;
  byCluster: Groups;
}

/** `medians` has the same clusters as `open`, with each facility at its cluster's median. */
export async function searchShortlist(
  session: Session,
  space: SiteSpace,
  goal: Goal,
  open: Facilities,
  medians: Layout,
): Promise<Pick<Layout, 'facilities' | 'labels'>> {
  const clusters = groupByLabel(medians.labels, medians.count);
  const shortlist = drawShortlist(session, space, open, medians, clusters);
  const costs = await tabulate(session, space, shortlist, medians, clusters);
  const existing = allItems(space.existing.sites.length);
  const pairs = new PairSpace(session, {
    kind: 'pairs',
    costs,
    existing,
    goal,
    weights: pick(space.weights, clusters.members),
  });
  const table = await tableOf(session.run, pairs, goal);
  const found = await descendFrom(session, table, allItems(medians.count - existing.length));
  const chosen = Uint32Array.from([...existing, ...pick(table.siteIds, found)]);
  const { labels: byRow } = await pairs.assign(pairs.atSites(chosen));
  const labels = new Uint32Array(byRow.length);
  clusters.members.forEach((client, row) => (labels[client] = byRow[row]));
  return { facilities: selectFacilities(shortlist.candidates, chosen), labels };
}

function drawShortlist(
  { random }: Session,
  space: SiteSpace,
  open: Facilities,
  medians: Layout,
  clusters: Groups,
): Shortlist {
  const { perCluster, spread } = BATCHES.sites;
  const { distances, count } = medians;
  const taken = new Set(open.sites);
  const sites: number[] = [];
  const owners = Array.from(allItems(count));
  for (let cluster = 0; cluster < count; cluster++) {
    const nearest = membersOf(clusters, cluster).toSorted((a, b) => distances[a] - distances[b]);
    let drawn = 1;
    space.near(nearest.subarray(0, spread * perCluster)).sites.forEach((site, rank) => {
      if (drawn === perCluster || taken.has(site) || random.uniform() * rank > perCluster / spread) return;
      taken.add(site);
      sites.push(site);
      owners.push(cluster);
      drawn++;
    });
  }
  return {
    candidates: joinFacilities(open, space.atSites(Uint32Array.from(sites))),
    byCluster: groupByLabel(Uint32Array.from(owners), count),
  };
}

/** A row for each client, in the order of `clusters`. */
async function tabulate(
  { cpu }: Session,
  { prepared: { cloud, grid } }: SiteSpace,
  { candidates, byCluster }: Shortlist,
  { facilities: { centres } }: Layout,
  clusters: Groups,
): Promise<SparseRows> {
  const starts = [0];
  const columns: number[] = [];
  const values: number[] = [];
  for await (const [cluster, neighbours] of neighbourhoods(cpu, centres, grid!, cloud.geometry)) {
    const listed = Uint32Array.from(neighbours.flatMap((other) => [...membersOf(byCluster, other)])).sort();
    const clients = copyRows(cloud.points, membersOf(clusters, cluster));
    const table = await cpu.tabulate(clients, selectRows(candidates.centres, listed), grid!, cloud.geometry);
    const atOpen = new Float64Array(neighbours.length);
    for (let row = 0; row < table.length; row += listed.length) {
      for (let place = 0; place < atOpen.length; place++) atOpen[place] = table[row + place];
      const limit = atOpen.sort()[Math.min(BATCHES.sites.openChoices, atOpen.length) - 1];
      for (let place = 0; place < listed.length; place++) {
        if (table[row + place] > limit) continue;
        columns.push(listed[place]);
        values.push(table[row + place]);
      }
      starts.push(columns.length);
    }
  }
  return {
    starts: Uint32Array.from(starts),
    columns: Uint32Array.from(columns),
    values: Float64Array.from(values),
    columnCount: candidates.sites.length,
  };
}

/** Each cluster in turn, with those whose medians are nearest to its own. */
async function* neighbourhoods(
  cpu: Session['cpu'],
  medians: Centres,
  grid: Grid,
  geometry: Geometry,
): AsyncGenerator<[number, number[]]> {
  const all = allItems(rowCount(medians));
  for (let first = 0; first < all.length; first += MEDIANS_AT_ONCE) {
    const block = all.subarray(first, first + MEDIANS_AT_ONCE);
    const table = await cpu.tabulate(selectRows(medians, block), medians, grid, geometry);
    for (const cluster of block) {
      const gaps = rowOf({ data: table, dimensions: all.length }, cluster - first);
      const limit = gaps.toSorted()[Math.min(BATCHES.sites.clusters, all.length) - 1];
      yield [cluster, Array.from(all.filter((other) => gaps[other] <= limit))];
    }
  }
}
