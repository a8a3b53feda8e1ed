import { expect, test } from 'vitest';
import { assign, createSolver, solve, solveMatrix, solveMetric, sweep, UflError } from '../../src/index.ts';

const POINTS = [
  [0, 0],
  [1, 0],
  [5, 5],
];
const line = (i, j) => Math.abs(i - j);
const withOptions = (options) => () => solve(POINTS, options);

test.each([
  ['no points', () => solve([]), 'invalid-input', /points is empty/],
  ['no array', () => solve(null), 'invalid-input', /points must be an array of rows/],
  ['a list of numbers', () => solve([1, 2]), 'invalid-input', /row 0 must be an array/],
  ['ragged rows', () => solve([[1, 2], [3]]), 'invalid-input', /row 1 has 1 numbers, but row 0 has 2/],
  [
    'NaN',
    () =>
      solve([
        [1, 2],
        [3, NaN],
      ]),
    'invalid-input',
    /row 1, column 1 is NaN/,
  ],
  [
    'Infinity in flat input',
    () => solve({ data: Float32Array.of(1, 2, -Infinity, 4), dimensions: 2 }),
    'invalid-input',
    /row 1, column 0 is -Infinity/,
  ],
  ['text', () => solve([[1, '2']]), 'invalid-input', /row 0, column 1 is "2"/],
  ['a row cut short', () => solve({ data: new Float64Array(5), dimensions: 2 }), 'invalid-input', /row 2 is cut short/],
  ['overflowing coordinates', () => solve([[1e200]]), 'invalid-input', /row 0, column 0/],
  ['a zero vector under cosine', withOptions({ metric: 'cosine' }), 'invalid-input', /row 0 has length 0/],
  [
    'a latitude past the pole',
    () =>
      solve(
        [
          [0, 0],
          [91, 0],
        ],
        { metric: 'haversine' },
      ),
    'invalid-input',
    /row 1 has latitude 91/,
  ],
  [
    'three numbers under haversine',
    () => solve([[0, 0, 0]], { metric: 'haversine' }),
    'invalid-input',
    /latitude and longitude/,
  ],
  ...[0, -1, NaN, Infinity, '5', null].map((openingCost) => [
    `the price ${openingCost}`,
    withOptions({ openingCost }),
    'invalid-option',
    /openingCost must be a positive number/,
  ]),
  ['a price and k', withOptions({ openingCost: 1, k: 2 }), 'invalid-option', /openingCost and k cannot be combined/],
  ['a fractional k', withOptions({ k: 1.5 }), 'invalid-option', /k must be a positive integer, but is 1.5/],
  [
    'k under the existing facilities',
    withOptions({ k: 1, existing: POINTS }),
    'invalid-option',
    /k must be at least the 3 existing/,
  ],
  [
    'k above the sites',
    withOptions({
      k: 3,
      sites: [
        [0, 0],
        [2, 2],
      ],
    }),
    'invalid-option',
    /k is 3, but there are only 2/,
  ],
  ['prices without sites', withOptions({ openingCost: [1, 2, 3] }), 'invalid-option', /only together with sites/],
  [
    'too few prices',
    withOptions({ openingCost: [1], sites: 'points' }),
    'invalid-option',
    /each of the 3 sites, but holds 1/,
  ],
  ['a negative weight', withOptions({ weights: [1, -1, 1] }), 'invalid-option', /weights\[1\]/],
  ['no weight', withOptions({ weights: [0, 0, 0] }), 'invalid-option', /weights are all 0/],
  ['sites of another dimension', withOptions({ sites: [[1]] }), 'invalid-input', /sites: rows have 1 numbers/],
  ['a misspelt option', withOptions({ openingcost: 1 }), 'invalid-option', /no option "openingcost"/],
  ['an unknown metric', withOptions({ metric: 'l2' }), 'invalid-option', /metric must be one of/],
  [
    'a projection under manhattan',
    withOptions({ metric: 'manhattan', targetDimensions: 1 }),
    'invalid-option',
    /targetDimensions cannot be combined/,
  ],
  [
    'a metric for solveMetric',
    () => solveMetric(3, line, { metric: 'cosine' }),
    'invalid-option',
    /metric has no meaning for solveMetric/,
  ],
  [
    'a distance of NaN',
    () => solveMetric(3, () => NaN, { openingCost: 1 }),
    'invalid-input',
    /distance\(\d, \d\) gave NaN/,
  ],
  ['an existing site out of range', () => solveMetric(3, line, { existing: [3] }), 'invalid-option', /existing\[0\]/],
  [
    'a client that no site can serve',
    () =>
      solveMatrix(
        [
          [1, 2],
          [Infinity, Infinity],
        ],
        { openingCost: 1 },
      ),
    'infeasible',
    /row 1/,
  ],
  [
    'too few sites to serve all',
    () =>
      solveMatrix(
        [
          [1, Infinity],
          [Infinity, 1],
        ],
        { k: 1 },
      ),
    'infeasible',
    /can serve every client/,
  ],
  ['a negative cost', () => solveMatrix([[1, -2]], { openingCost: 1 }), 'invalid-input', /row 0, column 1 is -2/],
  ['k for sweep', () => sweep(POINTS, [1], { k: 2 }), 'invalid-option', /k has no meaning for sweep/],
  ['a bad price for sweep', () => sweep(POINTS, [1, 0]), 'invalid-option', /openingCosts\[1\]/],
  ['no facilities', () => assign(POINTS, []), 'invalid-input', /facilities is empty/],
  [
    'weights for assign',
    () => assign(POINTS, POINTS, { weights: [1, 1, 1] }),
    'invalid-option',
    /weights has no meaning for assign/,
  ],
  ['no threads', async () => createSolver({ threads: 0 }), 'invalid-option', /threads must be an integer/],
])('refuses %s', async (_name, call, code, message) => {
  const error = await call().catch((caught) => caught);
  expect(error).toBeInstanceOf(UflError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});

test("an error of the caller's distance function comes back as it is", async () => {
  const failure = new RangeError('no route');
  let calls = 0;
  await expect(
    solveMetric(
      2000,
      (i, j) => {
        if (++calls > 60_000) throw failure;
        return line(i, j);
      },
      { openingCost: 100 },
    ),
  ).rejects.toBe(failure);
});
