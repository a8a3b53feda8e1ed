// Seeded point sets for the sketch's tests and its benchmark. Each shape is drawn in 2 or 3 dimensions and comes with its price.
import { Random } from '../../src/problem/random.js';

const vector = (length, draw) => Array.from({ length }, (_, i) => draw(i));
/** The price at which `count` points in the unit square or cube open about `facilities`. */
const priceFor = (facilities, count, axes) => (axes === 2 ? 0.19 : 0.16) * count * facilities ** (-1 - 1 / axes);

const uniform = (facilitiesOf) => (count, axes, random) => ({
  price: priceFor(facilitiesOf(count), count, axes),
  draw: () => vector(axes, () => random.uniform()),
});

const blobs = (facilitiesOf) => (count, axes, random) => {
  const centres = vector(facilitiesOf(count), () => vector(axes, () => random.uniform()));
  const width = 0.05 * centres.length ** (-1 / axes);
  return {
    price: (width * count) / centres.length,
    draw: () => centres[random.below(centres.length)].map((value) => value + width * random.gaussian()),
  };
};

/** 10,000 facilities for 666,667 points. */
const many = (count) => Math.round(0.015 * count);

const SHAPES = {
  few: uniform(() => 10),
  many: uniform(many),
  'many-blobs': blobs(many),
  each: (count, axes, random) => ({
    price: 0.1 * count ** (-1 / axes),
    draw: () => vector(axes, () => random.uniform()),
  }),
  // About 40 far points each pay the price, and all the others together pay it three times.
  outliers: (count, axes, random) => ({
    price: 0.01,
    draw: () =>
      random.below(count) < 40
        ? vector(axes, () => random.uniform())
        : vector(axes, () => 0.5 + (0.015 / count) * random.gaussian()),
  }),
  // Clusters whose sizes and widths span decades, with long tails.
  skewed: (count, axes, random) => {
    const towns = vector(2000, () => ({
      centre: vector(axes, () => random.uniform()),
      width: 10 ** (-2 - 3 * random.uniform()),
    }));
    const draw = () => {
      const { centre, width } = towns[Math.floor(towns.length ** random.uniform()) - 1];
      const tail = random.uniform() ** -0.5;
      return centre.map((value) => value + width * tail * random.gaussian());
    };
    return { price: 3e-7 * count, draw };
  },
};

/** A random linear map from `features` to 128 dimensions. */
function lift(features, random) {
  const map = Float64Array.from({ length: 128 * features }, () => random.gaussian() / Math.sqrt(128));
  const lifted = new Float64Array(128);
  return (point) => {
    lifted.fill(0);
    for (let axis = 0, at = 0; axis < 128; axis++)
      for (let i = 0; i < features; i++) lifted[axis] += map[at++] * point[i];
    return lifted;
  };
}

function curved(random) {
  const waves = vector(6, (i) => [(2 + i) * Math.cos(i), (2 + i) * Math.sin(i), (2 + i) * Math.sqrt(3)]);
  const lifted = lift(2 * waves.length, random);
  return ([u, v]) =>
    lifted(waves.flatMap(([a, b, size]) => [Math.cos(a * u + b * v) / size, Math.sin(a * u + b * v) / size]));
}

const same = () => (point) => point;
const SPACES = {
  '2d': { axes: 2, dimensions: 2, embedding: same },
  '3d': { axes: 3, dimensions: 3, embedding: same },
  curved128: { axes: 2, dimensions: 128, embedding: curved },
};

/** `count` points that survive, and `doomed` more of the same kind that a stream inserts and deletes. */
export function makePoints(space, shape, count, doomed = 0) {
  const random = new Random(7);
  const { axes, dimensions, embedding } = SPACES[space];
  const embed = embedding(random);
  const { price, draw } = SHAPES[shape](count, axes, random);
  const rows = (length) => {
    const data = new Float64Array(length * dimensions);
    for (let row = 0; row < length; row++) data.set(embed(draw()), row * dimensions);
    return { data, dimensions };
  };
  return { openingCost: price, dimensions, survivors: rows(count), doomed: rows(doomed) };
}
