// The true distances of any call's input. A place is a site's index, or for points also an embedded row.
import FlatQueue from 'flatqueue';
import { range } from '../../test/support/plain.js';
import { GEOMETRIES } from './geometry.js';

export const rowAt = ({ data, dimensions }, row) => data.subarray(row * dimensions, (row + 1) * dimensions);
export const rowCount = ({ data, dimensions }) => data.length / dimensions;
const countIn = (...lists) => 1 + lists.flat().reduce((a, b) => Math.max(a, b));
const cheapest = (choices, costOf) =>
  choices.map((choice) => [choice, costOf(choice)]).reduce((best, next) => (next[1] < best[1] ? next : best))[0];

function pointSpace({ call, input, options }) {
  const geometry = GEOMETRIES[input.metric ?? options.metric ?? 'euclidean'];
  const embed = (row) => Float64Array.from(geometry.embed?.(Array.from(row)) ?? row);
  const embedAll = (matrix) => {
    if (!geometry.embed) return matrix;
    const dimensions = embed(rowAt(matrix, 0)).length;
    const data = new Float64Array(rowCount(matrix) * dimensions);
    for (let row = 0; row < rowCount(matrix); row++) data.set(embed(rowAt(matrix, row)), row * dimensions);
    return { data, dimensions };
  };
  const listed = options.sites?.data ? options.sites : input;
  const points = embedAll(input);
  const sites = listed === input ? points : embedAll(listed);
  const { data, dimensions } = points;
  const { length } = geometry;
  const rowOf = (place) => (typeof place === 'number' ? Float64Array.from(rowAt(sites, place)) : place);
  return {
    clients: rowCount(points),
    sites: rowCount(sites),
    slack: geometry.slack,
    clientsAreSites: listed === input,
    embed,
    distance: (client, place) =>
      typeof place === 'number'
        ? length(data, client * dimensions, sites.data, place * dimensions, dimensions)
        : length(data, client * dimensions, place, 0, dimensions),
    nearestSite: (row) =>
      cheapest(range(rowCount(sites)), (site) => length(sites.data, site * dimensions, row, 0, dimensions)),
    ...(call === 'solve' && { given: (site) => Array.from(rowAt(listed, site)), placeOf: embed }),
    ...(call === 'solve' &&
      !options.sites && {
        median: (members, weightOf, from) => geometry.median(points, members, weightOf, rowOf(from)),
      }),
  };
}

function tableSpace({ input }) {
  const { data, dimensions } = input;
  return { clients: rowCount(input), sites: dimensions, distance: (client, site) => data[client * dimensions + site] };
}

function pairSpace({ input: { clients, sites, costs } }) {
  const dimensions = countIn(sites);
  const data = new Float64Array(countIn(clients) * dimensions).fill(Infinity);
  costs.forEach((cost, pair) => (data[clients[pair] * dimensions + sites[pair]] = cost));
  return tableSpace({ input: { data, dimensions } });
}

function graphSpace({ input: { from, to, lengths, directed }, options }) {
  const clients = countIn(from, to);
  const nodes = options.sites ?? range(clients);
  const leadingTo = range(clients, () => []);
  lengths.forEach((length, edge) => {
    leadingTo[to[edge]].push({ node: from[edge], length });
    if (!directed) leadingTo[from[edge]].push({ node: to[edge], length });
  });

  function pathsTo(target) {
    const distances = new Float64Array(clients).fill(Infinity);
    const queue = new FlatQueue();
    queue.push(target, (distances[target] = 0));
    while (queue.length > 0) {
      const distance = queue.peekValue();
      const reached = queue.pop();
      if (distance > distances[reached]) continue;
      for (const { node, length } of leadingTo[reached])
        if (distance + length < distances[node]) queue.push(node, (distances[node] = distance + length));
    }
    return distances;
  }

  const columns = new Array(nodes.length);
  return {
    clients,
    sites: nodes.length,
    clientsAreSites: !options.sites,
    distance: (client, site) => (columns[site] ??= pathsTo(nodes[site]))[client],
    given: (site) => nodes[site],
    placeOf: (node) => nodes.indexOf(node),
  };
}

const SPACES = {
  solve: pointSpace,
  solveMetric: pointSpace,
  solveMatrix: tableSpace,
  solvePairs: pairSpace,
  solveGraph: graphSpace,
};
const byInput = new WeakMap();

function open(problem) {
  const space = { slack: 0, given: (site) => site, placeOf: (site) => site, ...SPACES[problem.call](problem) };
  const { clients, sites, distance } = space;

  function column(place) {
    const distances = new Float64Array(clients);
    for (let client = 0; client < clients; client++) distances[client] = distance(client, place);
    return distances;
  }

  /** The nearest of a random number of sites, so that repeated draws differ. */
  function siteFor(client, random) {
    if (space.clientsAreSites) return client;
    const drawn = range(Math.min(random.whole(sites / 4, 3 * sites), 3000), () => random.below(sites));
    return cheapest(drawn, (site) => distance(client, site));
  }

  return { ...space, column, siteFor };
}

/**
 * `given` turns a site into the form that `existing` takes, and `placeOf` turns that form into a place.
 * Only free facilities have a `median`. Problems that share an input must share their metric and sites.
 */
export function spaceOf(problem) {
  if (!byInput.has(problem.input)) byInput.set(problem.input, open(problem));
  return byInput.get(problem.input);
}
