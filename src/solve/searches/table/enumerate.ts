// Tries every set of sites. It only adds and compares, so weights and distances of any scale lose nothing.
import type { Run } from '../../../problem/run.js';
import { pairsOf, type Table } from './source.js';

/** The most work that `enumerate` can take: a pass over the clients for each set that it builds. */
export function enumerationWork({ weights, siteIds, quota }: Table): number {
  const siteCount = siteIds.length;
  let sets = 2 ** siteCount;
  if (quota !== undefined) {
    sets = 1;
    for (let chosen = 1; chosen <= quota; chosen++) sets *= (siteCount + 1 - quota + chosen) / chosen;
  }
  return weights.length * Math.max(sets, siteCount);
}

/** The best sites, or undefined if no set serves every client. */
export async function enumerate(run: Run, table: Table): Promise<number[] | undefined> {
  const { weights, siteIds, prices, quota } = table;
  const clientCount = weights.length;
  const weighted = (cost: number, client: number): number => (cost === Infinity ? cost : weights[client] * cost);
  const columns = new Float64Array(quota === 0 ? 0 : siteIds.length * clientCount).fill(Infinity);
  if (quota !== 0)
    await pairsOf(run, table, (client, { sites, costs }) =>
      sites.forEach((site, pair) => (columns[site * clientCount + client] = weights[client] * costs[pair])),
    );

  // Prices and connections are compared apart, as either may be too small to show in their sum.
  const best = { sites: undefined as number[] | undefined, paid: 0, connection: Infinity };
  const chosen: number[] = [];
  const paysAtDepth = [table.fallbacks.map(weighted)];
  const extend = (from: number, paid: number, connection: number): void => {
    const depth = chosen.length;
    if (depth === (quota ?? depth) && paid - best.paid + (connection - best.connection) < 0)
      Object.assign(best, { sites: chosen.slice(), paid, connection });
    if (depth === quota) return;
    const before = paysAtDepth[depth];
    const after = (paysAtDepth[depth + 1] ??= new Float64Array(clientCount));
    const last = siteIds.length - (quota === undefined ? 1 : quota - depth);
    for (let site = from; site <= last; site++) {
      if (paid + prices[site] - best.paid > best.connection) continue;
      chosen.push(site);
      extend(site + 1, paid + prices[site], serve(before, columns, site * clientCount, after));
      chosen.pop();
    }
  };
  extend(
    0,
    0,
    paysAtDepth[0].reduce((sum, pay) => sum + pay),
  );
  return best.sites;
}

/** Writes what the clients pay once the column at `start` is open too, and returns the sum. */
function serve(before: Float64Array, columns: Float64Array, start: number, after: Float64Array): number {
  let sum = 0;
  for (let client = 0; client < before.length; client++) {
    const pay = columns[start + client];
    sum += after[client] = pay < before[client] ? pay : before[client];
  }
  return sum;
}
