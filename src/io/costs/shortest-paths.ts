import { PathSearch } from '../../graph/path-search.js';
import { Run } from '../../problem/run.js';
import { compress } from '../../problem/sparse.js';
import { checkLimit } from '../limits.js';
import type { CostFile, GraphFile } from '../types.js';

/** The length of the shortest path between every two nodes, or Infinity where there is none. */
export async function denseDistances(
  { graph, nodeNames, ...info }: GraphFile,
  signal?: AbortSignal,
): Promise<CostFile> {
  const nodes = nodeNames.length;
  checkLimit(nodes, 'graphNodes', 'nodes for a table of shortest paths');
  const run = new Run({ signal });
  const edges = { rows: graph.from, columns: graph.to, values: graph.lengths, rowCount: nodes, columnCount: nodes };
  const search = new PathSearch(await compress(run, edges, true));
  const data = new Float64Array(nodes * nodes);
  for (let source = 0; source < nodes; source++) {
    await search.reset().addSource(source).finish(run);
    data.set(search.distances, source * nodes);
    await run.checkpoint();
  }
  return { ...info, costs: { data, dimensions: nodes }, columns: nodeNames, available: nodeNames, numeric: nodeNames };
}
