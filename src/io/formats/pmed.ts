import { namedBy } from '../costs/pairs.js';
import { badFile, checkLimit, counted, grouped, parseCount } from '../limits.js';
import type { Input } from '../source/input.js';
import { Lines } from '../text/lines.js';
import { nextWords, readNumberFlow } from '../text/tokens.js';
import type { GraphFile } from '../types.js';

/**
 * OR-Library's p-median graphs: the counts of nodes, edges and facilities; then two nodes and a length for each edge.
 */
export async function readPmed(input: Input): Promise<Omit<GraphFile, 'format'>> {
  const { purpose, longTable, options, notes } = input;
  if (purpose === 'points')
    throw badFile('it is a pmed graph, not a set of points. Give --graph, or for points --format csv.');
  if (options.demands !== undefined) throw badFile('it is a pmed graph, which has no column for --demands.');
  if (options.weights !== undefined) throw badFile('it is a pmed graph, which has no column for --weights.');
  const lines = new Lines(input);
  const counts = await nextWords(lines);
  const [nodes, edges, k] = ['nodes', 'edges', 'facilities'].map((what, i) =>
    parseCount(counts[i], `number of ${what}`),
  );
  if (nodes === 0) throw badFile('it has no node.');
  if (nodes > 2 * edges + 1) throw badFile(`its ${counted(edges, 'edge')} cannot reach ${counted(nodes, 'node')}.`);
  checkLimit(3 * edges, 'numbers', 'numbers');
  const numbers = await readNumberFlow(input, lines, 3 * edges);

  // Of a repeated edge, the last counts.
  const lastEdges = new Map<number, number>();
  for (let edge = 0; edge < edges; edge++) {
    const [from, to, length] = numbers.subarray(3 * edge, 3 * edge + 3);
    const stray = [from, to].find((node) => !(Number.isInteger(node) && node >= 1 && node <= nodes));
    if (stray !== undefined) throw badFile(`edge ${edge + 1} has the node ${stray}, outside 1 to ${grouped(nodes)}.`);
    if (length < 0) throw badFile(`edge ${edge + 1} has the negative length ${length}.`);
    lastEdges.set(Math.min(from, to) * nodes + Math.max(from, to), edge);
  }
  const kept = Uint32Array.from(lastEdges.values());
  const [from, to] = [0, 1].map((end) => kept.map((edge) => numbers[3 * edge + end] - 1));
  const lengths = Float64Array.from(kept, (edge) => numbers[3 * edge + 2]);
  if (!longTable && !options.format) {
    const size = `${counted(nodes, 'node')} and ${counted(edges, 'edge')}`;
    notes.push(`It was read as a pmed graph of ${size}. If it is a table of costs, give --format csv.`);
  }
  // The file numbers its nodes from 1, and they keep those numbers as their names.
  const nodeNames = Array.from({ length: nodes }, (_nothing, node) => String(node + 1));
  const noColumns = { columns: [], available: [], numeric: [], skipped: new Uint32Array(0) };
  return { ...noColumns, graph: { from, to, lengths }, nodeNames, names: namedBy('node', nodeNames), k, notes };
}
