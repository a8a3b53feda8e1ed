// The parts that the proof rests on, each against a plain loop, at sizes where their pruning is at work.
import { describe, expect, it } from 'vitest';
import { BoxBound } from '../../src/certify/box-bound.ts';
import { Pace } from '../../src/certify/pace.ts';
import { clientsOf, relax } from '../../src/certify/relaxation.ts';
import { scan } from '../../src/certify/scan.ts';
import { embed, GEOMETRIES } from '../../src/problem/metrics.ts';
import { Random } from '../../src/problem/random.ts';
import { Run } from '../../src/problem/run.ts';
import { DISTANCES, flat, range, rowSource, sum } from '../support/instances.js';

const loadAt = (place, rows, radii, metric) =>
  sum(rows.map((row, i) => Math.max(0, radii[i] - DISTANCES[metric](row, place))));

async function sitesOf(rows, metric, sites) {
  const problem = { kind: 'points', points: flat(rows), metric, sites, goal: { kind: 'price', price: 1 } };
  const solution = {
    labels: new Uint32Array(rows.length),
    distances: new Float64Array(rows.length),
    cost: 1,
    count: 1,
    sites: Int32Array.of(0),
    facilities: flat([rows[0]]),
  };
  const pace = new Pace(new Run());
  return { pace, ...(await relax(problem, solution, clientsOf(problem, solution), pace)) };
}

/** Radii that hold about a tenth of the points each. */
function radiiFor(random, rows, metric) {
  const sorted = (row) => rows.map((other) => DISTANCES[metric](row, other)).sort((a, b) => a - b);
  return Float64Array.from(rows, (row) => sorted(row)[Math.floor(rows.length / 10)] * (0.7 + 0.6 * random.uniform()));
}

describe.each([
  ['euclidean', 3],
  ['manhattan', 3],
  ['cosine', 3],
  ['haversine', 2],
])('%s', (metric, dimensions) => {
  it('no place in a box has more load than its bound, before or after lowering', () => {
    for (let seed = 1; seed <= 150; seed++) {
      const random = new Random(seed);
      const draw = rowSource(random, metric, dimensions);
      const rows = range(20, draw);
      const radii = radiiFor(random, rows, metric).map((radius) => radius * (1 + (seed % 4)));
      const [centre, other] = range(2, draw);
      const size = 2 ** -random.below(7);
      const places = range(12, () =>
        centre.map((value, axis) => value + size * random.uniform() * (other[axis] - value)),
      );
      if (metric === 'cosine' && places.some((place) => Math.hypot(...place) === 0)) continue;
      const { data } = embed(flat(places), metric, 'places');
      const box = [Math.min, Math.max].flatMap((end) =>
        range(3, (axis) => end(...range(12, (i) => data[3 * i + axis]))),
      );
      const bound = new BoxBound(
        embed(flat(rows), metric, 'rows').data,
        new Float64Array(20).fill(1),
        GEOMETRIES[metric],
      );
      const most = bound.evaluate(box, 0, 20, radii);
      const highest = () => Math.max(...places.map((place) => loadAt(place, rows, radii, metric)));
      expect(highest(), `seed ${seed}`).toBeLessThanOrEqual(most + 1e-9);
      bound.lower(20, 0.3, radii);
      expect(highest(), `seed ${seed}`).toBeLessThanOrEqual(0.7 * most + 1e-9);
    }
  });

  it.each(['anywhere', 'points'])('a pass leaves no site overloaded: %s', async (kind) => {
    for (let seed = 1; seed <= 3; seed++) {
      const random = new Random(seed);
      const draw = rowSource(random, metric, dimensions);
      const rows = range(150, draw);
      const radii = radiiFor(random, rows, metric);
      const level = sum(rows.map((row) => loadAt(row, rows, radii, metric))) / rows.length;
      await (await sitesOf(rows, metric, kind)).sites.enforce({ radii, reach: radii.slice(), level, tolerance: 0.01 });
      const highest = Math.max(
        ...[...rows, ...range(kind === 'anywhere' ? 1000 : 0, draw)].map((place) => loadAt(place, rows, radii, metric)),
      );
      expect(highest / level).toBeLessThan(1 + 1e-8);
      expect(highest / level).toBeGreaterThan(0.9);
    }
  });
});

describe('a scan finds every client within reach, and overstates no cost', () => {
  it.each([
    ['euclidean', 2, 0],
    ['haversine', 2, 0],
    ['euclidean', 4, 0],
    ['manhattan', 50, 0],
    ['euclidean', 50, 0],
    ['euclidean', 50, 1e9],
  ])('%s in %i dimensions, with half the points %d away', async (metric, dimensions, apart) => {
    const random = new Random(dimensions);
    const draw = rowSource(random, metric, dimensions);
    const rows = range(300, (i) => draw().map((value) => value + (i % 2) * apart));
    const reach = radiiFor(random, rows, metric);
    const { sites, pace } = await sitesOf(rows, metric, 'points');
    const [missed, misjudged] = [[], []];
    let visits = 0;
    await scan(sites.space, { sites: range(300), reach }, pace, (site, { clients, costs }) => {
      visits++;
      rows.forEach((row, client) => {
        const truth = DISTANCES[metric](row, rows[site]);
        const cost = costs[clients.indexOf(client)];
        if (cost === undefined && truth < reach[client] * (1 - 1e-9)) missed.push([site, client]);
        if (cost > truth * (1 + 1e-9) + 1e-10 || cost < truth * (1 - 1e-4) - 1e-10) misjudged.push([site, client]);
      });
    });
    expect({ visits, missed, misjudged }).toEqual({ visits: 300, missed: [], misjudged: [] });
  });
});
