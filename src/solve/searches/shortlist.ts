// In many dimensions the best site for a cluster is among the few nearest to its median. Those few of all clusters make
// a sparse table, on which the `table` search makes its swaps.
import { type Centres, type Grid, NONE } from '../../backend/backend.js';
import type { Geometry } from '../../problem/metrics.js';
import type { Session } from '../../backend/session.js';
import { allItems, groupByLabel, type Groups, membersOf, pick } from '../../problem/groups.js';
import { copyRows, rowCount, rowOf, selectRows } from '../../problem/points.js';
import type { Goal } from '../../problem/problem.js';
import type { SparseRows } from '../../problem/sparse.js';
import type { FiniteEffort } from '../../problem/types.js';
import { fitTo } from '../goal.js';
import { joinFacilities, layOut, selectFacilities } from '../layout/layout.js';
import { AnywhereSpace } from '../spaces/anywhere.js';
import { openTable } from '../spaces/table.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';
import { descendFrom } from './table/evolve.js';
import { tableOf } from './table/source.js';
import { searchBatches } from './batches/index.js';
import type { Search } from './search.js';

const SHORTLIST = {
  /** The rounds in which the clusters' medians are found anew and the sites near them are searched. */
  rounds: { fast: 1, default: 2, best: 6 } satisfies Record<FiniteEffort, number>,
  /** The sites that are tried for each cluster in a round. */
  perCluster: 8,
  /** They are drawn from this many times as many, the nearer the likelier. */
  spread: 3,
  /** A client may take the sites of this many clusters, */
  clusters: 10,
  /** but none that is farther than this many of the open ones. */
  openChoices: 3,
};
const MEDIANS_AT_ONCE = 256;

/** Finds medians with `batches`, moves them to sites, and then tries the sites near each cluster's median. */
export const searchShortlists: Search = async (session, space, request) => {
  const { goal, effort, report } = request;
  const rounds = SHORTLIST.rounds[effort];
  const free = new AnywhereSpace(session, space.prepared!, space.existing);
  const { layout: first } = await searchBatches(session, free, {
    ...request,
    effort: 'fast',
    report: (stage, fraction) => report(stage, fraction / (1 + rounds)),
  });
  let draft = { facilities: sitesNear(space, first), labels: first.labels };
  // Two medians may have come to one site.
  if (draft.facilities.sites.length < first.count)
    draft = await fitTo(goal, session, space, await layOut(space, draft.facilities, { accuracy: 'close' }));
  // Under a penalty a round may close every facility, which leaves no cluster to go on with.
  for (let round = 1; round <= rounds && draft.facilities.sites.length > 0 && !session.run.outOfTime(); round++) {
    report('refine', round / (1 + rounds));
    draft = await session.run.stage('refine', async () => {
      const moved = await free.polish(draft.facilities, 1, draft.labels);
      const medians = await layOut(free, moved, { accuracy: 'hinted', hints: draft.labels }, true);
      return searchShortlist(session, space, goal, draft.facilities, medians);
    });
  }
  return { layout: await layOut(space, draft.facilities, { accuracy: 'hinted', hints: draft.labels }, true) };
};

/** A site near each new facility's nearest client. */
function sitesNear(space: Space, { labels, distances, count }: Layout): Facilities {
  const nearest = new Uint32Array(count).fill(NONE);
  labels.forEach((label, client) => {
    if (nearest[label] === NONE || distances[client] < distances[nearest[label]]) nearest[label] = client;
  });
  const clients = nearest.subarray(space.existing.sites.length).filter((client) => client !== NONE);
  const distinctSites = new Set(space.near(clients).sites);
  return joinFacilities(space.existing, space.atSites!(Uint32Array.from(distinctSites)));
}

/** The candidates of all clusters. The first ones are the open facilities, in their order. */
interface Shortlist {
  candidates: Facilities;
  byCluster: Groups;
}

/** `medians` has the same clusters as `open`, with each facility at its cluster's median. */
async function searchShortlist(
  session: Session,
  space: Space,
  goal: Goal,
  open: Facilities,
  medians: Layout,
): Promise<Pick<Layout, 'facilities' | 'labels'>> {
  const clusters = groupByLabel(medians.labels, medians.count);
  const shortlist = drawShortlist(session, space, open, medians, clusters);
  const costs = await tabulate(session, space, shortlist, medians, clusters);
  const existing = allItems(space.existing.sites.length);
  const pairs = await openTable(session, {
    kind: 'pairs',
    costs,
    existing,
    goal,
    penalty: space.prepared!.cloud.penalty,
    weights: pick(space.weights, clusters.members),
  });
  const table = await tableOf(session.run, pairs, goal);
  const found = await descendFrom(session, table, allItems(medians.count - existing.length));
  const chosen = Uint32Array.from([...existing, ...pick(table.siteIds, found)]);
  const { labels: byRow } = await layOut(pairs, pairs.atSites!(chosen), { accuracy: 'exact' }, true);
  const labels = new Uint32Array(byRow.length);
  clusters.members.forEach((client, row) => (labels[client] = byRow[row]));
  return { facilities: selectFacilities(shortlist.candidates, chosen), labels };
}

function drawShortlist(
  { random }: Session,
  space: Space,
  open: Facilities,
  medians: Layout,
  clusters: Groups,
): Shortlist {
  const { perCluster, spread } = SHORTLIST;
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
    candidates: joinFacilities(open, space.atSites!(Uint32Array.from(sites))),
    byCluster: groupByLabel(Uint32Array.from(owners), count),
  };
}

/** A row for each client, in the order of `clusters`. */
async function tabulate(
  { cpu }: Session,
  { prepared }: Space,
  { candidates, byCluster }: Shortlist,
  { facilities: { centres } }: Layout,
  clusters: Groups,
): Promise<SparseRows> {
  const { cloud, grid } = prepared!;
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
      const limit = atOpen.sort()[Math.min(SHORTLIST.openChoices, atOpen.length) - 1];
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
      const limit = gaps.toSorted()[Math.min(SHORTLIST.clusters, all.length) - 1];
      yield [cluster, Array.from(all.filter((other) => gaps[other] <= limit))];
    }
  }
}
