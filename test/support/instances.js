// Random small problems, their optima by other means, and solutions of any quality to start the certificate from.
import { lowerBound } from '../../src/certify/index.ts';
import { Run } from '../../src/problem/run.ts';
import { DISTANCES, euclidean, flat, pick, range, sum, unit } from './plain.js';

export { DISTANCES, flat, pick, range, sum };

/** A bound above the cost is dropped with a warning, which must not pass for a valid bound. */
export function onWarning(message) {
  throw new Error(message);
}

export const boundOf = (problem, solution, options) =>
  lowerBound(problem, solution, new Run({ onWarning, ...options }));

const FRAMES = [{}, {}, { offset: 1e9 }, { scale: 1e20 }, { scale: 1e-20 }];
export const SPACES = [
  ['euclidean', 1],
  ['euclidean', 2],
  ['euclidean', 3],
  ['euclidean', 5],
  ['manhattan', 2],
  ['manhattan', 3],
  ['manhattan', 5],
  ['cosine', 2],
  ['cosine', 3],
  ['cosine', 5],
  ['haversine', 2],
];
export const frameFor = (random, metric) =>
  pick(random, metric === 'cosine' ? FRAMES.filter(({ offset }) => !offset) : FRAMES);

/** Gives a function that draws rows: spread over the globe, around a pole or across the date line, or on a grid that makes ties. */
export function rowSource(random, metric, dimensions, { scale = 1, offset = 0 } = {}) {
  if (metric === 'haversine') {
    const [latitude, longitude, spread] = pick(random, [
      [0, 0, 90],
      [88, 0, 90],
      [10, 180, 3],
      [48, 11, 0.001],
    ]);
    return () => [
      latitude + Math.min(spread, 90 - latitude) * (2 * random.uniform() - 1),
      longitude + 2 * spread * (2 * random.uniform() - 1),
    ];
  }
  const draw = random.below(3) === 0 ? () => random.below(4) - 1.5 : () => random.gaussian();
  return () => range(dimensions, () => (draw() + offset) * scale);
}

export function randomWeights(random, count) {
  return random.below(2) === 0
    ? undefined
    : Float64Array.from(range(count, (i) => (i > 0 && random.below(5) === 0 ? 0 : 10 ** (3 * random.uniform() - 1))));
}

/**
 * A model is `{ costs, standing, weights, goal }`: `costs[client][facility]`, where the first `standing` facilities exist
 * and the others are sites. This serves the clients from the existing facilities and the sites in `opened`.
 */
export function serve({ costs, standing, weights, goal }, opened) {
  const columns = [...range(standing), ...opened.map((site) => standing + site)];
  const labels = Uint32Array.from(costs, (row) =>
    columns.reduce((best, column, i) => (row[column] < row[columns[best]] ? i : best), 0),
  );
  const distances = Float64Array.from(costs, (row, client) => row[columns[labels[client]]] ?? Infinity);
  const prices = goal.kind === 'price' ? sum(opened.map((site) => goal.sitePrices?.[site] ?? goal.price)) : 0;
  const cost =
    prices +
    sum(distances.map((distance, client) => (weights?.[client] === 0 ? 0 : distance * (weights?.[client] ?? 1))));
  return {
    labels,
    distances,
    cost,
    count: columns.length,
    sites: Int32Array.from([...range(standing, () => -1), ...opened]),
  };
}

/** Every feasible solution, the best first. */
export function allSolutions(model) {
  const { costs, standing, goal } = model;
  const sites = range(costs[0].length - standing);
  return range(2 ** sites.length, (mask) => sites.filter((site) => (mask >> site) & 1))
    .filter((opened) => goal.kind === 'price' || standing + opened.length === goal.count)
    .map((opened) => serve(model, opened))
    .filter(({ cost }) => cost < Infinity)
    .sort((a, b) => a.cost - b.cost);
}

export function randomGoal(random, { costs, standing, weights }, { sites, ownPrices }) {
  if (random.below(3) === 0)
    return { kind: 'count', count: Math.max(1, standing + random.below(Math.min(sites, 6) + 1)) };
  const typical = sum(costs.flat().filter(Number.isFinite)) / costs.flat().length;
  const price = typical * (weights ? 10 : 1) * 10 ** (2 * random.uniform() - 1.3);
  if (!ownPrices || random.below(2) === 0) return { kind: 'price', price: random.below(20) === 0 ? 0 : price };
  const sitePrices = Float64Array.from(range(sites, () => (random.below(8) === 0 ? 0 : 2 * price * random.uniform())));
  return { kind: 'price', price: sum(sitePrices) / sites, sitePrices };
}

/** A problem with a finite list of sites, and its model. `kind` is `points`, `listed`, `metric` or `table`. */
export function finiteInstance(
  random,
  { kind, metric = 'euclidean', dimensions = 2, clients, sites = clients, frame },
) {
  const draw = rowSource(random, metric, dimensions, frame);
  const rows = range(clients, draw);
  if (random.below(3) === 0) rows[1] = rows[0];
  const siteRows = kind === 'points' || kind === 'metric' ? rows : range(sites, draw);
  const standing = pick(random, [0, 0, 1, 2]);
  const weights = randomWeights(random, clients);
  const indexed = kind === 'metric' || kind === 'table';
  const existing = indexed ? siteRows.slice(0, standing) : range(standing, draw);
  let table = rows.map((row) => siteRows.map((site) => DISTANCES[metric](row, site)));
  if (kind === 'table')
    table = table.map((row) =>
      row.map((_cost, site) => (site !== 2 && random.below(4) === 0 ? Infinity : random.uniform() ** 3)),
    );
  const costs = table.map((row, client) => [
    ...existing.map((place, i) => (indexed ? row[i] : DISTANCES[metric](rows[client], place))),
    ...row,
  ]);
  const goal = randomGoal(random, { costs, standing, weights }, { sites: siteRows.length, ownPrices: true });

  const problem = { weights, goal, existing: Uint32Array.from(range(standing)) };
  if (kind === 'table') Object.assign(problem, { kind, costs: flat(table) });
  else if (kind === 'metric') Object.assign(problem, { kind, count: clients, distance: (i, j) => table[i][j] });
  else
    Object.assign(problem, {
      kind: 'points',
      points: flat(rows),
      metric,
      sites: kind === 'points' ? kind : flat(siteRows),
      existing: standing > 0 ? flat(existing) : undefined,
    });
  return { problem, model: { costs, standing, weights, goal } };
}

/** A good place for one facility, by a pattern search from each member. Its cost is attained, so no bound may exceed it. */
function bestPlace(rows, weights, metric) {
  const costAt = (place) => sum(rows.map((row, i) => weights[i] * DISTANCES[metric](row, place)));
  let best = rows.map((place) => ({ place, cost: costAt(place) })).reduce((a, b) => (b.cost < a.cost ? b : a));
  const axes = range(rows[0].length);
  const size = Math.max(...rows.map((row) => euclidean(row, best.place)));
  for (let step = size / 2, tries = 0; step > size * 1e-5 && tries < 60; tries++) {
    const before = best;
    const moves = [
      ...axes.flatMap((axis) => [1, -1].map((sign) => axes.map((i) => (i === axis ? sign : 0)))),
      ...(axes.length > 1 ? rows : []).map((row) => unit(row.map((value, i) => value - best.place[i]))),
    ];
    for (const move of moves) {
      const place = best.place.map((value, i) => value + step * move[i]);
      const cost =
        metric === 'haversine' && !(Math.abs(place[0]) <= 90 && Math.abs(place[1]) <= 360) ? NaN : costAt(place);
      if (cost < best.cost) best = { place, cost };
    }
    if (best === before) step /= 3;
  }
  return best;
}

/** A problem with facilities anywhere, with the best solution over all partitions of its clients, and a poor one. */
export function anywhereInstance(random, { metric, dimensions, clients, frame }) {
  const draw = rowSource(random, metric, dimensions, frame);
  const rows = range(clients, draw);
  const existing = range(pick(random, [0, 0, 1, 2]), draw);
  const standing = existing.length;
  const weights = randomWeights(random, clients);
  const costsTo = (places) => rows.map((row) => [...existing, ...places].map((place) => DISTANCES[metric](row, place)));
  const goal = randomGoal(random, { costs: costsTo(rows), standing, weights }, { sites: clients - 2 });
  const membersOf = (mask) => range(clients).filter((client) => (mask >> client) & 1);
  const clusters = range(
    2 ** clients,
    (mask) =>
      mask &&
      bestPlace(
        membersOf(mask).map((i) => rows[i]),
        membersOf(mask).map((i) => weights?.[i] ?? 1),
        metric,
      ),
  );
  const solutionAt = (places) => ({
    ...serve({ costs: costsTo(places), standing, weights, goal }, range(places.length)),
    sites: undefined,
    facilities: flat([...existing, ...places]),
  });

  // plans[mask]: the cheapest way to serve those clients with the existing facilities and as many new ones as rounds so far.
  const nearestExisting = costsTo([]).map((row, client) =>
    weights?.[client] === 0 ? 0 : (weights?.[client] ?? 1) * Math.min(...row),
  );
  let plans = range(2 ** clients, (mask) => ({
    cost: sum(membersOf(mask).map((client) => nearestExisting[client])),
    places: [],
  }));
  const most = goal.kind === 'count' ? goal.count - standing : clients;
  for (let round = 0; round < most; round++) {
    plans = plans.map((plan, mask, earlier) => {
      for (let part = mask; part > 0; part = (part - 1) & mask) {
        const cost = earlier[mask ^ part].cost + clusters[part].cost + (goal.price ?? 0);
        if (cost < plan.cost) plan = { cost, places: [...earlier[mask ^ part].places, clusters[part].place] };
      }
      return plan;
    });
  }
  const problem = {
    kind: 'points',
    points: flat(rows),
    metric,
    sites: 'anywhere',
    existing: standing > 0 ? flat(existing) : undefined,
    weights,
    goal,
  };
  return {
    problem,
    best: solutionAt(plans.at(-1).places),
    poor: solutionAt(range(goal.kind === 'count' ? most : 2, draw)),
  };
}
