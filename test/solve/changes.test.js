// What a solution says about its start.
import { expect, test } from 'vitest';
import { solve, solveMatrix } from '../../src/index.ts';

const groupAt = (x) => [[x - 1], [x], [x + 1]];
const POINTS = [0, 100, 200].flatMap(groupAt);
const plain = ({ kinds, origins, closed }) => ({ kinds, origins: [...origins], closed: [...closed] });

test('a solution that is handed back is all kept, and one without a start has no report', async () => {
  const first = await solve(POINTS, { k: 3 });
  expect(first.changes).toBeUndefined();
  const { changes } = await solve(POINTS, { k: 3, start: first.facilities });
  expect(plain(changes)).toEqual({ kinds: ['kept', 'kept', 'kept'], origins: [0, 1, 2], closed: [] });
});

test.each([{}, { capacity: 3 }])('a number that goes to an unrelated facility is marked as new: %o', async (limits) => {
  const { facilities, changes } = await solve(POINTS, {
    k: 3,
    sites: [[-900], ...POINTS],
    start: [[-900], [0], [101]],
    ...limits,
  });
  expect([...facilities.data]).toEqual([200, 0, 100]);
  expect(plain(changes)).toEqual({ kinds: ['new', 'kept', 'moved'], origins: [-1, 1, 2], closed: [0] });
});

test('origins count the start as it was given, also where a number cannot be kept', async () => {
  const start = [[0], [5000], [5000], [100], [203]];
  const { facilities, changes } = await solve(POINTS, { openingCost: 10, existing: [[0]], start });
  const originOf = (x) => changes.origins[facilities.data.findIndex((place) => Math.abs(place - x) < 0.5)];
  expect([0, 100, 200].map(originOf)).toEqual([-1, 3, 4]);
  expect(changes.kinds[0]).toBe('existing');
  expect([...changes.closed]).toEqual([1, 2]);
});

test('a table reports by the place in its start, not by site', async () => {
  const costs = POINTS.map(([x]) => POINTS.map(([site]) => Math.abs(x - site)));
  const { sites, changes } = await solveMatrix(costs, { k: 3, start: [7, 4, 0] });
  expect([...sites]).toEqual([7, 4, 1]);
  expect(plain(changes)).toEqual({ kinds: ['kept', 'kept', 'moved'], origins: [0, 1, 2], closed: [] });
});
