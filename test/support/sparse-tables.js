// Random tables in which most pairs are forbidden, with their optima by HiGHS.
import { optimise } from './highs.js';
import { pick, range } from './instances.js';

/** Either distances in a square that end at a radius, or random costs at random pairs. Every client has a site. */
function sparseCosts(random, mostClients) {
  const clients = 20 + random.below(mostClients - 19);
  const sites = Math.ceil(clients * (0.4 + 0.6 * random.uniform()));
  const listed = 3 + 6 * random.uniform();
  if (random.below(2) === 0) {
    const points = range(clients, () => [100 * random.uniform(), 100 * random.uniform()]);
    const radius = 100 * Math.sqrt(listed / (Math.PI * sites));
    return points.map(([x, y]) => {
      const row = points.slice(0, sites).map(([siteX, siteY]) => Math.hypot(x - siteX, y - siteY));
      const reach = Math.max(radius, Math.min(...row));
      return row.map((cost) => (cost <= reach ? cost : Infinity));
    });
  }
  return range(clients, () => {
    const sure = random.below(sites);
    return range(sites, (site) => (site === sure || random.uniform() * sites < listed ? random.below(100) : Infinity));
  });
}

export function fewestSites(costs) {
  const free = costs.map((row) => row.map((cost) => (cost < Infinity ? 0 : cost)));
  return Math.round(optimise({ costs: free, standing: 0, goal: { kind: 'price', price: 1 } }, { integral: true }).cost);
}

export function optimumOf(costs, { k, openingCost, weights }) {
  const goal = k ? { kind: 'count', count: k } : { kind: 'price', price: openingCost };
  return optimise({ costs, standing: 0, weights, goal }, { integral: true }).cost;
}

/** A table, the least feasible k, and two calls: one at that k, and one at a price or a larger k. */
export function sparseTable(random, mostClients) {
  const costs = sparseCosts(random, mostClients);
  const weights = random.below(2) === 0 ? undefined : costs.map(() => 1 + random.below(20));
  const fewest = fewestSites(costs);
  const looser = pick(random, [
    { k: Math.min(costs[0].length, fewest + 1 + random.below(3)) },
    { openingCost: pick(random, [30, 300, 3000]) },
  ]);
  const calls = [{ k: fewest }, looser].map((goal) => ({ ...goal, weights }));
  return { costs, fewest, calls };
}
