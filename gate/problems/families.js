// Families of nested problems. `at(size, name)` has one more point, site, dimension or facility than `at(size - 1, name)`.
import { pathsIn, roads } from '../../test/support/networks.js';
import { range } from '../../test/support/plain.js';
import { manyBlobs } from './many-blobs.js';
import { randomFor } from './random.js';

const MOST_NODES = 2500;

/** The blobs overlap, so that a weaker search shows in the cost. */
const cloud = (name, count, dimensions) => manyBlobs(name, { count, dimensions, groups: 30, spread: 0.5 });
const points = (name, count, dimensions, options) => ({
  call: 'solve',
  input: cloud(name, count, dimensions),
  options,
});

function atSites(name, count, sites) {
  return points(name, count, 2, { k: 8, sites: cloud([name, 'sites'], sites, 2) });
}

/** Each row is cheap at one of the first columns, which a search must not lose among the others. */
function table(name, clients, sites) {
  const k = 3;
  const data = new Float32Array(clients * sites);
  for (let client = 0; client < clients; client++) {
    const { uniform } = randomFor(name, client);
    for (let site = 0; site < sites; site++)
      data[client * sites + site] = 1 + (site === client % k ? 20 : 99) * uniform();
  }
  return { call: 'solveMatrix', input: { data, dimensions: sites }, options: { k } };
}

function distanceFunction(name, count, options) {
  return { call: 'solveMetric', input: { ...cloud(name, count, 3), metric: 'euclidean' }, options };
}

/** The nodes nearest to one node, which hang together however many are taken. */
function streets(name, count, options) {
  const { from, to, lengths } = roads(randomFor(name), MOST_NODES);
  const distanceOf = pathsIn({ from, to, lengths }, MOST_NODES)([0]);
  const order = range(MOST_NODES).sort((a, b) => distanceOf(a) - distanceOf(b));
  const ranks = new Map(order.map((node, rank) => [node, rank]));
  const edges = range(from.length).filter((edge) => ranks.get(from[edge]) < count && ranks.get(to[edge]) < count);
  const renumber = (ends) => edges.map((edge) => ranks.get(ends[edge]));
  const input = { from: renumber(from), to: renumber(to), lengths: edges.map((edge) => lengths[edge]) };
  return { call: 'solveGraph', input, options };
}

function streetSites(name, count) {
  return streets(name, MOST_NODES, { k: 8, sites: randomFor(name, 'sites').permutation(MOST_NODES).slice(0, count) });
}

const family = (varies, least, most, at) => ({ varies, least, most, at });
const AT_POINTS = { sites: 'points' };

export const FAMILIES = {
  'plane-points': family('points', 16, 12_000, (size, name) => points(name, size, 2, { k: 8 })),
  'plane-penalty': family('points', 16, 4000, (size, name) => points(name, size, 2, { k: 8, penalty: 0.45 })),
  'plane-k': family('k', 1, 300, (k, name) => points(name, 1200, 2, { k })),
  'wide-points': family('points', 16, 6000, (size, name) => points(name, size, 32, { openingCost: 12 })),
  'wide-k': family('k', 1, 600, (k, name) => points(name, 1200, 16, { k })),
  dimensions: family('dimensions', 1, 128, (size, name) => points(name, 1200, size, { k: 12 })),
  'at-points-plane': family('points', 16, 5000, (size, name) =>
    points(name, size, 2, { openingCost: 5, ...AT_POINTS }),
  ),
  'at-points-wide': family('points', 16, 4000, (size, name) => points(name, size, 32, { k: 8, ...AT_POINTS })),
  'at-sites-points': family('points', 16, 12_000, (size, name) => atSites(name, size, 200)),
  'at-sites-sites': family('sites', 9, 12_000, (size, name) => atSites(name, 300, size)),
  'table-clients': family('points', 8, 5000, (size, name) => table(name, size, 40)),
  'table-sites': family('sites', 7, 70_000, (size, name) => table(name, 12, size)),
  'function-points': family('points', 16, 3000, (size, name) => distanceFunction(name, size, { k: 8 })),
  'graph-nodes': family('points', 16, MOST_NODES, (size, name) => streets(name, size, { k: 8 })),
  'graph-sites': family('sites', 9, 800, (size, name) => streetSites(name, size)),
};
