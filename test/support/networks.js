// Made-up road networks and sparse tables, and a plain search for shortest paths that shares nothing with the solver.
import { range } from './plain.js';

/**
 * A jittered grid of streets that is denser around towns, with gaps, and faster every 16th line. Lengths are times.
 * With `oneWay`, that share of the streets leads one way only. Nodes are numbered at random.
 */
export function roads(random, nodeCount, { oneWay = 0, gaps = 0.35 } = {}) {
  const side = Math.ceil(Math.sqrt(nodeCount));
  const numbers = random.permutation(nodeCount);
  const bend = (place, towns) => place + (0.8 * side * Math.sin((2 * Math.PI * towns * place) / side)) / (7 * towns);
  const places = range(nodeCount, (node) => [
    bend((node % side) + 0.6 * random.uniform(), 3),
    bend(Math.floor(node / side) + 0.6 * random.uniform(), 2),
  ]);
  const graph = { from: [], to: [], lengths: [], directed: oneWay > 0 };
  const add = (from, to, length) => {
    graph.from.push(numbers[from]);
    graph.to.push(numbers[to]);
    graph.lengths.push(length);
  };
  const join = (a, b, isMain, isNeeded) => {
    if (!isMain && !isNeeded && random.uniform() < 2 * gaps) return;
    const length = Math.hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]) / (isMain ? 3 : 1);
    const ways = [
      [a, b],
      [b, a],
    ];
    if (!graph.directed) ways.pop();
    else if (!isMain && random.uniform() < oneWay) ways.splice(random.below(2), 1);
    for (const [from, to] of ways) add(from, to, length);
  };
  for (let node = 1; node < nodeCount; node++) {
    const [column, row] = [node % side, Math.floor(node / side)];
    // Each node keeps one street towards the first, so that the network hangs together.
    const keepsLeft = row === 0 || (column > 0 && random.below(2) === 0);
    if (column > 0) join(node, node - 1, row % 16 === 8, keepsLeft);
    if (row > 0) join(node, node - side, column % 16 === 8, !keepsLeft);
  }
  return graph;
}

/** Gives a function from some nodes to every node's distance to the nearest of them, by Dijkstra's search. */
export function pathsIn({ from, to, lengths, directed }, nodeCount) {
  const leadingTo = range(nodeCount, () => []);
  for (let edge = 0; edge < from.length; edge++) {
    leadingTo[to[edge]].push([from[edge], lengths[edge]]);
    if (!directed) leadingTo[from[edge]].push([to[edge], lengths[edge]]);
  }
  return (targets, limit = Infinity) => {
    const distances = new Map();
    // The farthest comes first.
    const queue = Array.from(targets, (node) => [node, 0]);
    while (queue.length > 0 && queue.at(-1)[1] <= limit) {
      const [node, distance] = queue.pop();
      if (distances.has(node)) continue;
      distances.set(node, distance);
      for (const [other, length] of leadingTo[node]) {
        if (distances.has(other) || length === Infinity) continue;
        let place = 0;
        for (let end = queue.length; place < end;) {
          const middle = (place + end) >> 1;
          if (queue[middle][1] > distance + length) place = middle + 1;
          else end = middle;
        }
        queue.splice(place, 0, [other, distance + length]);
      }
    }
    return (node) => distances.get(node) ?? Infinity;
  };
}

/** A row for each node, with its distance to each of `sites`. */
export function tableOfGraph(graph, nodeCount, sites = range(nodeCount)) {
  const pathsTo = pathsIn(graph, nodeCount);
  const columns = sites.map((site) => pathsTo([site]));
  return range(nodeCount, (node) => columns.map((distanceFrom) => distanceFrom(node)));
}

/** The clients whose distance is not the shortest to any facility, or not that to their own. */
export function wrongLabels(graph, { sites, labels, distances }, clients = range(labels.length)) {
  const pathsTo = pathsIn(graph, labels.length);
  const nearest = pathsTo(sites);
  const radii = new Float64Array(sites.length);
  for (const node of clients) radii[labels[node]] = Math.max(radii[labels[node]], distances[node]);
  const members = range(sites.length, () => []);
  for (const node of clients) members[labels[node]].push(node);
  const differs = (a, b) => !(Math.abs(a - b) <= 1e-9 * a);
  return members.flatMap((nodes, facility) => {
    const own = pathsTo([sites[facility]], radii[facility] * (1 + 1e-9));
    return nodes.filter((node) => differs(distances[node], own(node)) || differs(distances[node], nearest(node)));
  });
}

/** What a router gives for each client's nearest sites: `side`² sites on a jittered grid, and `window`² pairs a client. */
export function nearbyPairs(random, clientCount, side, window) {
  const places = range(side * side, (site) => [
    (site % side) + random.uniform(),
    Math.floor(site / side) + random.uniform(),
  ]);
  const count = clientCount * window * window;
  const pairs = { clients: new Uint32Array(count), sites: new Uint32Array(count), costs: new Float64Array(count) };
  const cornerFor = (place) => Math.max(0, Math.min(side - window, Math.round(place - window / 2)));
  for (let client = 0, pair = 0; client < clientCount; client++) {
    const [x, y] = [side * random.uniform(), side * random.uniform()];
    for (let step = 0; step < window * window; step++, pair++) {
      const site = (cornerFor(y) + Math.floor(step / window)) * side + cornerFor(x) + (step % window);
      pairs.clients[pair] = client;
      pairs.sites[pair] = site;
      pairs.costs[pair] = Math.hypot(x - places[site][0], y - places[site][1]) * (1 + 0.3 * random.uniform());
    }
  }
  return pairs;
}

/** The allowed pairs of a table. */
export function pairsOfTable(costs) {
  const all = costs.flatMap((row, client) => row.map((cost, site) => ({ client, site, cost })));
  const allowed = all.filter(({ cost }) => cost < Infinity);
  return {
    clients: allowed.map(({ client }) => client),
    sites: allowed.map(({ site }) => site),
    costs: allowed.map(({ cost }) => cost),
  };
}
