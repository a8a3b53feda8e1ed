// Searches for paths spend most of their time waiting for memory, unless neighbours have nearby numbers.
import { NONE } from '../backend/backend.js';
import { pick } from '../problem/groups.js';
import type { GraphProblem } from '../problem/problem.js';
import type { Run } from '../problem/run.js';
import { gather, rowCountOf, type SparseRows } from '../problem/sparse.js';

/** A patch of this many nodes fits the fastest cache. */
const PATCH = 256;

/** The same problem, with the same clients and sites, but nodes that are numbered patch by patch. */
export async function renumbered(run: Run, problem: GraphProblem): Promise<GraphProblem> {
  const { starts, columns, values } = problem.inward;
  const numbers = numberByPatches(problem.inward);
  const inward = await gather(numbers.length, numbers.length, (add) =>
    run.inBlocks(numbers.length, (4 * values.length) / numbers.length, (first, end) => {
      for (let node = first; node < end; node++)
        for (let edge = starts[node]; edge < starts[node + 1]; edge++)
          add(numbers[node], numbers[columns[edge]], values[edge]);
    }),
  );
  const [clientNodes, siteNodes] = [problem.clientNodes, problem.siteNodes].map((nodes) => pick(numbers, nodes));
  return { ...problem, inward, clientNodes, siteNodes };
}

/** Each patch grows breadth first, from a node at the rim of an earlier one if there is such a node. */
function numberByPatches(edges: SparseRows): Uint32Array {
  const { starts, columns } = edges;
  const numbers = new Uint32Array(rowCountOf(edges)).fill(NONE);
  const order = new Uint32Array(numbers.length);
  const rim: number[] = [];
  let count = 0;
  const take = (node: number): void => {
    numbers[node] = count;
    order[count++] = node;
  };
  for (let unseen = 0; count < numbers.length;) {
    const seed = rim.pop() ?? unseen++;
    if (numbers[seed] !== NONE) continue;
    const first = count;
    take(seed);
    for (let next = first; next < count; next++) {
      for (let edge = starts[order[next]]; edge < starts[order[next] + 1]; edge++) {
        if (numbers[columns[edge]] !== NONE) continue;
        if (count - first < PATCH) take(columns[edge]);
        else rim.push(columns[edge]);
      }
    }
  }
  return numbers;
}
