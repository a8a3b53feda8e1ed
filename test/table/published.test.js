// One table of each published kind. `npm run bench -- published` runs them all.
import { describe, expect, test } from 'vitest';
import { solveMatrix } from '../../src/index.ts';
import { publishedTable } from '../support/published-tables.js';
import { hasSharedData } from '../support/shared-data.js';

describe.skipIf(!hasSharedData())('published tables', () => {
  test.each(['pmed3', 'pmed15', 'gs250c-1', '1032GapAS', '1034ChessS', '1023UnifS'])(
    'the default reaches the value of %s',
    async (name) => {
      const { input, options, value } = await publishedTable(name);
      expect(await solveMatrix(input, options)).toMatchObject({ cost: value, stats: { search: 'table' } });
    },
  );

  test('whole costs let a bound prove the optimum, which ends an unlimited search', async () => {
    const { input, options, value } = await publishedTable('pmed9');
    const solution = await solveMatrix(input, { ...options, certify: true, effort: 'unlimited', timeLimit: 600 });
    expect(solution).toMatchObject({ cost: value, lowerBound: value, gap: 0, stats: { stoppedEarly: false } });
  });

  test('an unlimited search reports falling costs, and leaves a useful bound when it is told to finish', async () => {
    const { input, options, value } = await publishedTable('gs250a-1');
    const finish = new AbortController();
    const costs = [];
    const onProgress = ({ stage, cost }) => stage === 'improve' && costs.push(cost) >= 8 && finish.abort();
    const unlimited = { effort: 'unlimited', finishSignal: finish.signal, certify: true, onProgress };
    const { cost, lowerBound, stats } = await solveMatrix(input, { ...options, ...unlimited });
    expect(costs).toEqual(costs.toSorted((a, b) => b - a));
    expect(cost).toBe(costs.at(-1));
    expect(stats.stoppedEarly).toBe(true);
    expect(lowerBound).toBeGreaterThan(0.99 * value);
    expect(lowerBound).toBeLessThanOrEqual(value);
  });

  test('the result does not depend on the threads', async () => {
    const { input, options } = await publishedTable('ga250b-1');
    const onThreads = (threads) => solveMatrix(input, { ...options, effort: 'fast', threads });
    expect((await onThreads(3)).labels).toEqual((await onThreads(1)).labels);
  });
});
