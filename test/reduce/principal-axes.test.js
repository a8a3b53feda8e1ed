import { expect, test } from 'vitest';
import { Random } from '../../src/problem/random.ts';
import { dot } from '../../src/problem/vectors.ts';
import { principalAxes } from '../../src/reduce/principal-axes.ts';

/** Rows far from the origin, with these standard deviations along the coordinate axes. */
function spread(deviations) {
  const random = new Random(3);
  const dimensions = deviations.length;
  const valueAt = (_, at) => 1e6 + deviations[at % dimensions] * random.gaussian();
  return { data: Float64Array.from({ length: 500 * dimensions }, valueAt), dimensions };
}

test('the axes come in order of variance', () => {
  const axes = principalAxes(spread([1, 9, 0.1, 3, 27]), 3);
  [4, 1, 3].forEach((column, rank) => expect(Math.abs(axes[rank][column])).toBeGreaterThan(0.99));
});

test.each([[[0, 0, 0, 0]], [[0, 5, 0, 0]], [[1e150, 1e149, 0, 1]]])('they are orthonormal for %j', (deviations) => {
  const axes = principalAxes(spread(deviations), 3);
  for (const one of axes) for (const other of axes) expect(dot(one, other)).toBeCloseTo(Number(one === other), 9);
});
