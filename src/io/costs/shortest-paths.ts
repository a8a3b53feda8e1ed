import FlatQueue from 'flatqueue';
import { checkLimit } from '../limits.js';
import { checkSignal } from '../source/input.js';
import type { CostFile, GraphFile } from '../types.js';

const MILLISECONDS_BETWEEN_PAUSES = 50;

/** The length of the shortest path between every two nodes, or Infinity where there is none. */
export async function denseDistances(
  { graph, nodeNames, ...info }: GraphFile,
  signal?: AbortSignal,
): Promise<CostFile> {
  const nodes = nodeNames.length;
  checkLimit(nodes, 'graphNodes', 'nodes for a table of shortest paths');
  const neighbours = Array.from({ length: nodes }, (): Neighbour[] => []);
  graph.lengths.forEach((length, edge) => {
    neighbours[graph.from[edge]].push({ node: graph.to[edge], length });
    neighbours[graph.to[edge]].push({ node: graph.from[edge], length });
  });
  const data = new Float64Array(nodes * nodes).fill(Infinity);
  for (let source = 0, paused = performance.now(); source < nodes; source++) {
    dijkstra(neighbours, source, data.subarray(source * nodes, (source + 1) * nodes));
    if (performance.now() - paused < MILLISECONDS_BETWEEN_PAUSES) continue;
    await new Promise((resolve) => setTimeout(resolve));
    checkSignal(signal);
    paused = performance.now();
  }
  return { ...info, costs: { data, dimensions: nodes }, columns: nodeNames, available: nodeNames, numeric: nodeNames };
}

interface Neighbour {
  node: number;
  length: number;
}

function dijkstra(neighbours: Neighbour[][], source: number, distances: Float64Array): void {
  const queue = new FlatQueue<number>();
  const settled = new Uint8Array(distances.length);
  distances[source] = 0;
  for (let nearest: number | undefined = source; nearest !== undefined; nearest = queue.pop()) {
    if (settled[nearest]) continue;
    settled[nearest] = 1;
    for (const { node, length } of neighbours[nearest]) {
      const distance = distances[nearest] + length;
      if (distance >= distances[node]) continue;
      distances[node] = distance;
      queue.push(node, distance);
    }
  }
}
