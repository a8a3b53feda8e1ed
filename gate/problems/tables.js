// Shapes of cost tables. Each gives the `call`, its `input`, and the `planted` sites.
import { range } from '../../test/support/plain.js';

/** Costs are no metric: uniform from 1 to 100, but each row is cheap at one planted column. */
function plantedTable(random, { count, sites, groups }) {
  const planted = random.permutation(sites).slice(0, groups);
  const round = random.pick([Math.round, Math.fround, Number]);
  const cheapest = random.pick([3, 30]);
  const data = new Float64Array(count * sites).map(() => round(1 + 99 * random.uniform()));
  for (let row = 0; row < count; row++)
    data[row * sites + planted[row % planted.length]] = round(1 + (cheapest - 1) * random.uniform());
  return { call: 'solveMatrix', input: { data, dimensions: sites }, planted };
}

/** Each client lists a few near sites and its nearest planted one, so the planted sites serve all. */
function sparsePairs(random, { count, sites, groups }) {
  const place = () => [random.uniform(), random.uniform()];
  const places = range(sites, place);
  const planted = range(Math.min(groups, sites));
  const listed = random.whole(2, 20);
  const input = { clients: [], sites: [], costs: [] };
  for (let client = 0; client < count; client++) {
    const [x, y] = place();
    const lengths = places.map(([siteX, siteY]) => Math.hypot(x - siteX, y - siteY));
    const order = range(sites).sort((a, b) => lengths[a] - lengths[b]);
    const sure = order.find((site) => site < planted.length);
    // Every site has a pair, as the pairs alone say how many sites there are.
    const owed = order.filter((site) => site % count === client);
    for (const site of new Set([...order.slice(0, listed), sure, ...owed])) {
      input.clients.push(client);
      input.sites.push(site);
      input.costs.push(lengths[site] * (1 + 0.3 * random.uniform()));
    }
  }
  return { call: 'solvePairs', input, planted };
}

export const TABLE_SHAPES = { 'wide-table': plantedTable, 'tall-table': plantedTable, 'sparse-pairs': sparsePairs };
