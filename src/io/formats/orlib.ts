import { badFile, checkLimit, parseCount } from '../limits.js';
import type { Input } from '../source/input.js';
import { collectPricedMatrix } from '../table/binary-rows.js';
import type { Table } from '../table/collector.js';
import { Lines } from '../text/lines.js';
import { nextWords, readNumberFlow } from '../text/tokens.js';

/**
 * OR-Library: the counts of sites and clients; a capacity and a price for each site; a demand and the
 * costs for each client.
 */
export async function readOrLibrary(input: Input): Promise<Table> {
  if (input.purpose === 'points') throw badFile('it is an OR-Library cost table, not a set of points. Give --matrix.');
  const lines = new Lines(input);
  const counts = await nextWords(lines);
  const [sites, clients] = [parseCount(counts[0], 'number of sites'), parseCount(counts[1], 'number of clients')];
  if (sites * clients === 0) throw badFile('it has no site or no client.');
  checkLimit(sites * clients, 'numbers', 'costs');
  // The largest instances have the word "capacity" in place of a number.
  const numbers = await readNumberFlow(input, lines, 2 * sites + clients * (1 + sites), undefined, /^capacity$/);

  const prices = new Float64Array(sites).map((_zero, site) => numbers[2 * site + 1]);
  // The costs already cover each client's whole demand.
  for (let client = 0, from = 2 * sites + 1; client < clients; client++, from += sites + 1)
    numbers.copyWithin(client * sites, from, from + sites);
  return collectPricedMatrix(input, numbers.subarray(0, clients * sites), prices);
}
