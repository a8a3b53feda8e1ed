import { afterAll, describe, expect, test } from 'vitest';
import { createSolver, project } from '../../src/index.ts';
import { samplePoints } from '../../src/io/samples.ts';
import { Random } from '../../src/problem/random.ts';
import { gaussianMatrix } from '../../src/reduce/gaussian-map.ts';
import { DISTANCES, range, sum } from '../support/instances.js';
import { clusters, rowsOf } from '../solve/audit.js';
import { softwareDevice } from '../support/adapters.js';

const { euclidean } = DISTANCES;
const device = await softwareDevice('SwiftShader');
const ROWS = clusters({ count: 131, dimensions: 37 });

describe.each([['cpu', {}], ...(device ? [['gpu', { device }]] : [])])('on the %s', (backend, where) => {
  const solver = createSolver({ backend, ...where });
  afterAll(() => solver.dispose());
  const axes = rowsOf(gaussianMatrix(11, 37, new Random(5)));
  const imageOf = (row) => axes.map((axis) => sum(axis.map((entry, column) => entry * row[column])));

  test.each([
    ['plain rows', ROWS],
    ['one row', ROWS.slice(0, 1)],
    ['an offset of 1e9', ROWS.map((row) => row.map((value) => value + 1e9))],
    ['a scale of 1e-20', ROWS.map((row) => row.map((value) => value * 1e-20))],
    ['a scale of 1e40', ROWS.map((row) => row.map((value) => value * 1e40))],
    ['tight clusters far apart', clusters({ count: 131, dimensions: 37, apart: 1e7 })],
  ])('it equals a float64 product, to a small share of the distance between neighbours: %s', async (_name, rows) => {
    const images = rowsOf(await solver.project(rows, { targetDimensions: 11, seed: 5 }));
    const spacing = euclidean(rows[0], rows[8] ?? rows[0].map(() => 0));
    expect(Math.max(...rows.map((row, i) => euclidean(images[i], imageOf(row))))).toBeLessThan(1e-4 * spacing);
    expect(images.length).toBe(rows.length);
  });
});

test("the map's entries are independent N(0, 1/m), and differ by seed", async () => {
  const basis = range(200, (row) => range(200, (column) => Number(row === column)));
  const [one, other] = await Promise.all(
    [1, 2].map(async (seed) => (await project(basis, { targetDimensions: 100, seed })).data.map((entry) => 10 * entry)),
  );
  const meanOf = (term) => sum(one.map(term)) / one.length;
  for (const zero of [
    (x) => x,
    (x) => x * x - 1,
    (x) => (x ** 4 - 3) / 10,
    (x, i) => x * one.at(i - 1),
    (x, i) => x * other[i],
  ])
    expect(Math.abs(meanOf(zero))).toBeLessThan(0.04);
});

test('the dimension grows as ε and δ fall and with the doubling dimension, and ends at that of the input', async () => {
  const sheet = (intrinsicDimensions) =>
    samplePoints({ shape: 'manifold', count: 300, dimensions: intrinsicDimensions + 1, intrinsicDimensions });
  const padded = (points) => rowsOf(points).map((row) => range(300, (axis) => row[axis] ?? 0));
  const dimensionOf = async (intrinsic, options) => (await project(padded(sheet(intrinsic)), options)).dimensions;
  const usual = await dimensionOf(1, { epsilon: 0.2 });
  expect(await dimensionOf(1, { epsilon: 0.1 })).toBeGreaterThan(3.8 * usual);
  expect(await dimensionOf(1, { epsilon: 0.2, delta: 0.01 })).toBeGreaterThan(usual);
  expect(await dimensionOf(8, { epsilon: 0.2 })).toBeGreaterThan(usual);
  for (const options of [{}, { targetDimensions: 37 }, { targetDimensions: 99 }])
    expect(rowsOf(await project(ROWS, options))).toEqual(ROWS);
});

test.each([
  [
    /row 1, column 0/,
    [
      [1, 2],
      [NaN, 3],
    ],
    {},
  ],
  [/empty/, [], {}],
  [/targetDimensions must be/, ROWS, { targetDimensions: 0 }],
  [/delta must be/, ROWS, { delta: 2 }],
  [/targetDimensions cannot be combined with epsilon/, ROWS, { targetDimensions: 3, epsilon: 0.1 }],
  [/openingCost has no meaning for project/, ROWS, { openingCost: 1 }],
  [/cancelled/, ROWS, { signal: AbortSignal.abort() }],
])('refuses: %s', (message, rows, options) => expect(project(rows, options)).rejects.toThrow(message));
