// What doctor and bench make of backends that misbehave, and of sizes beyond the first.
import { expect, test, vi } from 'vitest';
import { unavailable } from '../../src/backend/gpu/adapter.ts';
import { autoFor } from '../../src/diagnose/auto.ts';
import { runBench } from '../../src/diagnose/bench.ts';
import { tryBackend } from '../../src/diagnose/doctor.ts';
import { solve, UflError } from '../../src/index.ts';
import { sheet } from './solutions.js';

vi.mock('#platform', async (original) => ({
  ...(await original()),
  findAdapter: () => Promise.reject(unavailable('there is none', 'Get one.')),
}));

test.each([
  [/point 7 did not get its nearest/, (solution) => (solution.labels[7] = (solution.labels[7] + 1) % solution.count)],
  [/cost was given as/, (solution) => (solution.cost *= 1.00001)],
  [/cost was given as NaN/, (solution) => (solution.cost = NaN)],
  [/8 facilities were opened/, (solution) => solution.count--],
  [/it broke/, () => Promise.reject(new Error('it broke'))],
])('the test solve of doctor notices: %s', async (failure, spoil) => {
  const spoiled = async (...parameters) => {
    const solution = await solve(...parameters);
    await spoil(solution);
    return solution;
  };
  expect(await tryBackend(spoiled, 'cpu')).toEqual({ works: false, failure: expect.stringMatching(failure) });
});

test('doctor gives a size that falls as the GPU gets faster, and none for one that is no faster', () => {
  const from = (rate, waitSeconds = 0.001) => {
    const rates = { productsPerSecond: rate, codedProductsPerSecond: { plain: rate }, variant: 'plain' };
    return autoFor(4e10, { waitSeconds, uploadBytesPerSecond: 5e9, ...rates }).from?.points;
  };
  expect(from(4e10)).toBeUndefined();
  expect(from(5e12)).toBeLessThan(from(2.5e11));
  expect(from(5e12)).toBeLessThan(from(5e12, 0.1));
});

test('bench grows n, d and k, and keeps its rows when a larger size fails', async () => {
  const makePoints = (count, dimensions) => {
    if (dimensions > 16) throw new UflError('too-large', 'No room.');
    return sheet(200, dimensions);
  };
  const { rows, stopped } = await runBench({ timeLimit: 1e9, threads: 1, makePoints });
  expect(stopped).toBe('No room.');
  for (const size of ['points', 'dimensions', 'k']) expect(rows.at(-1)[size]).toBeGreaterThan(rows[0][size]);
});
