// Turns the arguments of `solvePairs` into a checked problem.
import { UflError } from './errors.js';
import { checkLengths, countOf, lengthOf, parallelLists } from './parallel-lists.js';
import { poseAtSites } from './pose.js';
import type { PairsProblem } from './problem.js';
import type { Run } from './run.js';
import { compress } from './sparse.js';
import type { Pairs, SiteOptions } from './types.js';

export async function posePairs(run: Run, pairs: Pairs, options: SiteOptions): Promise<PairsProblem> {
  const [clients, sites, costs] = parallelLists(pairs, 'pairs', ['clients', 'sites', 'costs']);
  if (costs.length === 0) throw new UflError('invalid-input', 'pairs: the lists are empty.');
  // A list by client or by site may name some that have no pair.
  const rowCount = Math.max(await countOf(run, clients, 'clients'), lengthOf(options.weights ?? options.demands));
  const columnCount = Math.max(
    await countOf(run, sites, 'sites'),
    lengthOf(options.openingCost) || lengthOf(options.capacity),
  );
  await checkLengths(run, costs, 'costs');
  return {
    kind: 'pairs',
    ...poseAtSites(options, rowCount, columnCount),
    costs: await compress(run, { rows: clients, columns: sites, values: costs, rowCount, columnCount }),
  };
}
