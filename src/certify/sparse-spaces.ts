// Pairs and graphs can list the clients within reach of a site without trying the others.
import { PathSearch } from '../graph/path-search.js';
import { renumbered } from '../graph/renumber.js';
import { pick } from '../problem/groups.js';
import type { GraphProblem, PairsProblem } from '../problem/problem.js';
import type { Run } from '../problem/run.js';
import { rowCountOf, transpose } from '../problem/sparse.js';
import type { ListingSpace } from './scan.js';

/** The steps of work for one node of a search for paths. */
const NODE_STEPS = 8;
/** Keeps a path that is within reach but for the rounding of its sum. */
const ROOM = 1e-9;

/** `rows` are the problem's clients that count, in the order in which columns number them. */
export async function pairSpace(run: Run, { costs }: PairsProblem, rows: Uint32Array): Promise<ListingSpace> {
  const { starts, columns, values } = await transpose(run, costs);
  const clientOf = placesOf(rows, rowCountOf(costs));
  return {
    passSteps: values.length,
    within: async (reach) => (site, builder) => {
      for (let pair = starts[site]; pair < starts[site + 1]; pair++) {
        const client = clientOf[columns[pair]];
        if (client >= 0 && values[pair] < reach[client]) builder.push(client, values[pair]);
      }
      return 1 + starts[site + 1] - starts[site];
    },
  };
}

export async function graphSpace(
  run: Run,
  problem: GraphProblem,
  rows: Uint32Array,
  facilityCount: number,
): Promise<ListingSpace> {
  const { inward, directed, clientNodes, siteNodes } = await renumbered(run, problem);
  const nodes = pick(clientNodes, rows);
  const clientAt = placesOf(nodes, rowCountOf(inward));
  const fromClients = new PathSearch(directed ? await transpose(run, inward) : inward);
  const search = new PathSearch(inward);
  return {
    passSteps: (NODE_STEPS * siteNodes.length * clientAt.length) / facilityCount,
    async within(reach) {
      // A node's limit is the most reach that any client has left on its way there. Searches from sites stop beyond it.
      fromClients.reset(new Float64Array(clientAt.length));
      nodes.forEach((node, client) => fromClients.addSource(node, -reach[client] * (1 + ROOM)));
      await fromClients.finish(run);
      const limits = fromClients.distances.map((distance) => -distance);
      return (site, builder) => {
        search.reset(limits).addSource(siteNodes[site]);
        let steps = 1;
        for (let node = search.next(); node >= 0; node = search.next(), steps += NODE_STEPS) {
          const client = clientAt[node];
          if (client >= 0 && search.distances[node] < reach[client]) builder.push(client, search.distances[node]);
        }
        return steps;
      };
    },
  };
}

function placesOf(items: Uint32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  items.forEach((item, place) => (places[item] = place));
  return places;
}
