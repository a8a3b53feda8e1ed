import { badFile, checkLimit, parseCount } from '../limits.js';
import type { Input } from '../source/input.js';
import { collectPricedMatrix } from '../table/binary-rows.js';
import type { Table } from '../table/collector.js';
import { Lines } from '../text/lines.js';
import { nextWords, readNumberFlow } from '../text/tokens.js';

/**
 * UflLib: a FILE: line; the counts of sites and clients; for each site its number, its price and each client's cost.
 */
export async function readUflLib(input: Input): Promise<Table> {
  if (input.purpose === 'points') throw badFile('it is a UflLib cost table, not a set of points. Give --matrix.');
  const lines = new Lines(input);
  let counts = await nextWords(lines);
  if (counts[0]?.startsWith('FILE:')) counts = await nextWords(lines);
  const [sites, clients] = [parseCount(counts[0], 'number of sites'), parseCount(counts[1], 'number of clients')];
  if (sites * clients === 0) throw badFile('it has no site or no client.');
  checkLimit(sites * clients, 'numbers', 'costs');
  const rowLength = 2 + clients;
  const numbers = await readNumberFlow(input, lines, sites * rowLength);

  const prices = new Float64Array(sites);
  const costs = new Float64Array(clients * sites);
  for (let site = 0; site < sites; site++) {
    const row = numbers.subarray(site * rowLength, (site + 1) * rowLength);
    if (row[0] !== numbers[0] + site)
      throw badFile(`site ${site + 1} has the number ${row[0]}, so a row before it is too long or too short.`);
    prices[site] = row[1];
    for (let client = 0; client < clients; client++) costs[client * sites + site] = row[2 + client];
  }
  return collectPricedMatrix(input, costs, prices);
}
