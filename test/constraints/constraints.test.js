// What each limit promises, on inputs that are too large for HiGHS or whose answer is plain.
import loadHighs from 'highs';
import { describe, expect, test } from 'vitest';
import { assign, solve, solveMatrix, sweep, UNSERVED } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { DISTANCES, range, sum } from '../support/instances.js';
import { audit, rowsOf } from './cases.js';

const uniform = (random, count, scale = 1) => range(count, () => [scale * random.uniform(), scale * random.uniform()]);

async function checked(points, options) {
  const solution = await solve(points, { threads: 1, ...options });
  audit({ points, sites: points, distance: DISTANCES[options.metric ?? 'euclidean'], options }, solution);
  return solution;
}

describe('capacity', () => {
  test('equal points go to different facilities', async () => {
    const points = range(3000, (i) => [i % 3, 0]);
    for (const sites of ['anywhere', 'points'])
      expect((await checked(points, { k: 30, capacity: 100, sites, effort: 'fast' })).cost).toBe(0);
  });

  test('many equal points that do not divide evenly fill the facilities at their own places first', async () => {
    const points = range(20_000, (i) => [i % 3, 0]);
    // Each place fills 66 facilities. The 66 or 67 that are left at the middle one go to the two ends.
    const { cost } = await checked(points, { k: 200, capacity: 100, effort: 'fast' });
    expect(cost).toBeGreaterThanOrEqual(67 - 1e-9);
    expect(cost).toBeLessThan(2 * 67);
  });

  test('a time limit ends the search among equal points with a feasible plan', async () => {
    const points = range(20_000, (i) => [i % 3, 0]);
    const { stats } = await checked(points, { k: 200, capacity: 100, effort: 'best', timeLimit: 0.2 });
    expect(stats.stoppedEarly).toBe(true);
  });

  test('a high price opens as few facilities as hold the demand', async () => {
    const { count } = await checked(uniform(new Random(1), 2000), { capacity: 100, openingCost: 1e3, effort: 'fast' });
    expect(count).toBe(20);
  });

  test('facilities leave thin places for a crowded one', async () => {
    const random = new Random(2);
    const points = [...uniform(random, 1800), ...uniform(random, 200, 100).map(([x, y]) => [x + 1e3, y])];
    const { distances } = await checked(points, { k: 20, capacity: 100, effort: 'fast' });
    expect(Math.max(...distances)).toBeLessThan(100);
  });

  test('a balanced clustering in many dimensions is within 0.3% of the exact assignment to its centres', async () => {
    const random = new Random(3);
    const points = range(720, (i) => range(40, (axis) => random.gaussian() + 3 * (axis === i % 5 ? 1 : 0)));
    const solution = await checked(points, { k: 12, capacity: 60 });
    const centres = rowsOf(solution.facilities);
    const pairs = points.map((_point, i) => centres.map((_centre, j) => `x${i}_${j}`));
    const costs = points.flatMap((point, i) =>
      centres.map((centre, j) => `${DISTANCES.euclidean(point, centre)} ${pairs[i][j]}`),
    );
    const rules = [
      ...pairs.map((row) => `${row.join(' + ')} = 1`),
      ...centres.map((_centre, j) => `${pairs.map((row) => row[j]).join('\n + ')} <= 60`),
    ];
    const program = ['Minimize', costs.join('\n + '), 'Subject To', ...rules, 'End'].join('\n');
    const exact = (await loadHighs()).solve(program).ObjectiveValue;
    expect(solution.cost / exact).toBeGreaterThan(1 - 1e-9);
    expect(solution.cost / exact).toBeLessThan(1.003);
  });

  test('a large input, which is sampled, keeps uneven demands within capacities at 98% full', async () => {
    const random = new Random(4);
    const demands = range(20_000, () => 1 + random.below(99));
    await checked(uniform(random, 20_000), { k: 40, demands, capacity: sum(demands) / 40 / 0.98, effort: 'fast' });
  });
});

describe('maxDistance', () => {
  test('a free facility stands between clients that are twice that apart', async () => {
    const { facilities } = await checked(
      [
        [0, 0],
        [10, 0],
      ],
      { k: 1, maxDistance: 5, weights: [1, 9] },
    );
    expect([...facilities.data]).toEqual([5, 0]);
  });

  test('a facility comes as near to a heavy client as the others allow', async () => {
    const { facilities } = await checked(
      [
        [0, 0],
        [10, 0],
      ],
      { k: 1, maxDistance: 7, weights: [1, 9] },
    );
    expect(facilities.data[0]).toBeCloseTo(7, 3);
  });

  test('at a price, one facility replaces two where it can reach the clients of both', async () => {
    // Of these towns only Berlin and Potsdam, and Munich and Augsburg, are under 80 km apart.
    const latitudes = [53.55, 54.32, 53.08, 52.52, 52.4, 51.34, 48.14, 48.37];
    const longitudes = [9.99, 10.13, 8.81, 13.4, 13.07, 12.37, 11.58, 10.9];
    const towns = latitudes.map((latitude, i) => [latitude, longitudes[i]]);
    const options = { metric: 'haversine', weights: [18, 2, 5, 36, 2, 6, 15, 3], maxDistance: 40, effort: 'fast' };
    expect((await checked(towns, { ...options, openingCost: 3000 })).count).toBe(6);
    expect((await checked(towns, { ...options, openingCost: 1 })).count).toBe(8);
  });

  test('a high price covers a square with about as few facilities as a grid of them', async () => {
    // Four by four circles of this radius cover the whole square.
    const options = { maxDistance: Math.SQRT2 / 8, openingCost: 1e4, effort: 'fast' };
    expect((await checked(uniform(new Random(7), 600), options)).count).toBeLessThan(16);
  });

  test.each([{ openingCost: 1e6 }, { k: 45 }])('holds on the globe, across the date line, with %o', async (goal) => {
    const random = new Random(5);
    const points = range(1500, () => [50 + 40 * random.uniform(), 140 + 80 * random.uniform()]);
    await checked(points, { ...goal, metric: 'haversine', maxDistance: 550, effort: 'fast' });
  });
});

describe('penalty', () => {
  test.each([
    [{ k: 8 }, 2],
    [{ openingCost: 300 }, 2],
    [{ k: 8 }, 32],
  ])('leaves far noise out and moves no facility, with %o in %i dimensions', async (goal, dimensions) => {
    const random = new Random(6);
    const spread = 1 / Math.sqrt(dimensions);
    const centres = range(8, (i) => range(dimensions, (axis) => (axis === 0 ? 20 * i : 20 * random.uniform())));
    const clean = range(2400, (i) => centres[i % 8].map((value) => value + spread * random.gaussian()));
    const noise = range(24, () => range(dimensions, () => 1e3 + 1e4 * random.uniform()));
    const before = await solve(clean, { ...goal, threads: 1 });
    const after = await checked([...clean, ...noise], { ...goal, penalty: 6 });
    expect(after.unserved).toBe(24);
    expect([...after.labels.subarray(2400)]).toEqual(noise.map(() => UNSERVED));
    expect(after.count).toBe(8);
    // A cluster is about 2 wide.
    expect(Math.max(...(await assign(after.facilities, before.facilities)).distances)).toBeLessThan(0.02);
  });

  test('may leave every client, and one that no site can serve', async () => {
    expect(await solve([[0], [9]], { openingCost: 50, penalty: 2 })).toMatchObject({ count: 0, cost: 4, unserved: 2 });
    expect(
      await solveMatrix(
        [
          [1, 2],
          [Infinity, Infinity],
        ],
        { k: 1, penalty: 5 },
      ),
    ).toMatchObject({ cost: 6, unserved: 1 });
  });
});

describe('refusals', () => {
  const line = [[0], [1], [2], [30]];
  test.each([
    [{ k: 2, capacity: 1.5 }, 'infeasible', /total demand is 4, but 2 facilities can hold at most 3/],
    [{ capacity: 5, demands: [1, 6, 1, 1] }, 'infeasible', /row 1 has a demand of 6, but the largest capacity is 5/],
    [{ k: 2, capacity: 10, demands: [6, 6, 6, 1] }, 'infeasible', /3 clients have a demand of 6 or more.* at most 2/],
    [{ sites: [[1]], maxDistance: 4 }, 'infeasible', /row 3 is 29 from the nearest .* maxDistance is 4/],
    [{ sites: 'points', k: 1, maxDistance: 4 }, 'infeasible', /within maxDistance 4: this is proven/],
    [{ k: 1, maxDistance: 4 }, 'infeasible', /not proven.*within maxDistance 4/],
    [{ capacity: [1, 2] }, 'invalid-option', /capacity can be a list only together with sites/],
    [{ capacity: 0 }, 'invalid-option', /capacity must be a positive number/],
    [{ demands: [1, 1, NaN, 1] }, 'invalid-option', /demands\[2\]/],
    [{ existingCapacity: 3 }, 'invalid-option', /existingCapacity has no meaning without existing/],
    [{ sites: [[1]], capacity: [9], existing: [[2]] }, 'invalid-option', /existingCapacity is needed/],
    [{ penalty: -1 }, 'invalid-option', /penalty must be/],
    [{ method: 'paper', capacity: 2 }, 'invalid-option', /"paper" cannot be combined with capacity/],
    [{ start: [[1, 2]] }, 'invalid-input', /start: rows have 2 numbers/],
  ])('%j', async (options, code, message) => {
    await expect(solve(line, options)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('calls that plan nothing name the option', async () => {
    await expect(sweep(line, [1], { capacity: 2 })).rejects.toThrow('capacity has no meaning for sweep');
    await expect(assign(line, line, { penalty: 2 })).rejects.toThrow('penalty has no meaning for assign');
  });
});
