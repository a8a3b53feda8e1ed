// The published families with capacities. Each answer is checked here, apart from the product.
const numbersIn = (text) => text.trim().split(/\s+/).map(Number);

/** The cost of a solution at sites. It throws if a client is unserved, a site repeats or a capacity is passed. */
function checkedCost({ labels, sites }, { costAt, demands, capacities, prices, k }) {
  if (new Set(sites).size !== (k ?? sites.length)) throw new Error('The sites repeat, or their count is wrong.');
  const loads = new Map();
  let cost = prices ? sites.reduce((sum, site) => sum + prices[site], 0) : 0;
  demands.forEach((demand, client) => {
    const site = sites[labels[client]];
    loads.set(site, (loads.get(site) ?? 0) + demand);
    if (!(loads.get(site) <= capacities[site])) throw new Error(`Client ${client} does not fit at site ${site}.`);
    cost += costAt(client, site);
  });
  return cost;
}

/** `n k`, then `x y capacity demand`. Where the published distances are rounded down, they are given as a table. */
async function capacitated(row, text) {
  const [count, k, ...rest] = numbersIn(text);
  const [xs, ys, capacities, demands] = [0, 1, 2, 3].map((column) =>
    Float64Array.from({ length: count }, (_, point) => rest[4 * point + column]),
  );
  const isFloored = row.distance === 'floor';
  const length = (a, b) => Math.sqrt((xs[a] - xs[b]) ** 2 + (ys[a] - ys[b]) ** 2);
  const costAt = isFloored ? (a, b) => Math.floor(length(a, b)) : length;
  const costOf = (solution) => checkedCost(solution, { costAt, demands, capacities, k });
  const options = { k, capacity: capacities, demands };
  if (isFloored) {
    const input = Array.from(xs, (_x, client) => xs.map((_y, site) => costAt(client, site)));
    return { call: 'solveMatrix', input, options, costOf };
  }
  const input = Array.from(xs, (x, point) => [x, ys[point]]);
  return { call: 'solve', input, options: { ...options, sites: 'points' }, costOf };
}

/** `sites clients`; `capacity price` for each site; the demands; a row of costs for each site. */
async function singleSource(_row, text) {
  const [sites, clients, ...rest] = numbersIn(text);
  const [capacities, prices] = [0, 1].map((column) =>
    Array.from({ length: sites }, (_, site) => rest[2 * site + column]),
  );
  const demands = rest.slice(2 * sites, 2 * sites + clients);
  const costAt = (client, site) => rest[2 * sites + clients + site * clients + client];
  return {
    call: 'solveMatrix',
    input: demands.map((_demand, client) => prices.map((_price, site) => costAt(client, site))),
    options: { openingCost: prices, capacity: capacities, demands },
    costOf: (solution) => checkedCost(solution, { costAt, demands, capacities, prices }),
  };
}

export const CAPACITY_FAMILIES = {
  capacitated,
  'capacitated-large': capacitated,
  holmberg: singleSource,
  yang: singleSource,
};
