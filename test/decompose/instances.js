// Seeded point sets, and ball queries by brute force.
import { NONE } from '../../src/backend/backend.js';
import { Random } from '../../src/problem/random.js';
import { Run } from '../../src/problem/run.js';

export const range = (count) => Array.from({ length: count }, (_, i) => i);

const SHAPES = {
  plane: (random) => [random.uniform(), random.uniform()],
  line: (random) => [random.uniform() ** 6],
  lattice: (random) => [random.below(12), random.below(12)],
  'tight clusters': (random) => [1e7 * random.below(3) + random.gaussian(), random.gaussian()],
  '40 dimensions': (random) => range(40).map(() => random.gaussian()),
};
export const SHAPE_NAMES = Object.keys(SHAPES);

export function rowsOf(shape, count, seed) {
  const random = new Random(seed);
  return range(count).map(() => SHAPES[shape](random));
}

export const distanceIn = (rows) => (i, j) =>
  Math.sqrt(rows[i].reduce((sum, value, axis) => sum + (value - rows[j][axis]) ** 2, 0));

export function bruteBalls(distance) {
  return {
    async net(candidates, radius) {
      const net = [];
      for (const candidate of candidates)
        if (net.every((member) => distance(member, candidate) > radius)) net.push(candidate);
      return Uint32Array.from(net);
    },
    async cover(items, centres, radius) {
      return items.map((item) => {
        const position = centres.findIndex((centre) => distance(centre, item) <= radius);
        return position < 0 ? NONE : position;
      });
    },
  };
}

/** A request for `decompose`, with values between 0.5 and 1.5. */
export function requestFor(rows, seed, changes = {}) {
  const distance = distanceIn(rows);
  const random = new Random(seed);
  const diameter = 2 * rows.reduce((most, _, item) => Math.max(most, distance(0, item)), 0) || 1;
  const values = Float64Array.from(rows, () => 0.5 + random.uniform());
  return { balls: bruteBalls(distance), values, kappa: 10, diameter, distance, random, run: new Run(), ...changes };
}
