// Shapes of points. Each gives `rows`, and where it plants a solution, its `centres`.
import { unequalSizes } from '../../test/support/blobs.js';
import { range } from '../../test/support/plain.js';

const cloud = (random, count, dimensions) => range(count, () => range(dimensions, random.gaussian));
const near = (random, centre, spread) => centre.map((value) => value + spread * random.gaussian());

function around(random, centres, count, spread) {
  return { centres, rows: range(count, (row) => near(random, centres[row % centres.length], spread)) };
}

const blobsWith =
  (least, most) =>
  (random, { count, dimensions, groups }) =>
    around(random, cloud(random, groups, dimensions), count, random.between(least, most));

function unequal(random, { count, dimensions, groups }) {
  const centres = cloud(random, groups, dimensions);
  const shares = groups > 1 ? unequalSizes(groups, 1, 200) : [1];
  const spreads = centres.map(() => random.between(0.002, 0.1));
  const rows = range(count, (row) => {
    const blob = row < groups ? row : random.byShare(shares);
    return near(random, centres[blob], spreads[blob]);
  });
  return { centres, rows };
}

function nested(random, { count, dimensions, groups }) {
  const step = random.between(0.01, 0.2);
  const parents = cloud(random, Math.ceil(Math.sqrt(groups)), dimensions);
  return around(random, around(random, parents, groups, step).rows, count, step ** 2);
}

/** One row in ten belongs to no blob. */
function noisy(random, size) {
  const { centres, rows } = blobsWith(0.03, 0.5)(random, size);
  return { centres, rows: rows.map((row) => (random.chance(0.1) ? near(random, row, 2) : row)) };
}

/** One row in five is an exact copy. */
function nearDuplicates(random, size) {
  const { centres, rows } = blobsWith(1e-6, 1e-3)(random, size);
  const isCopy = (row) => row >= 2 * size.groups && random.chance(0.2);
  return { centres, rows: rows.map((values, row) => (isCopy(row) ? rows[row % size.groups] : values)) };
}

function line(random, { count, dimensions, groups }) {
  const [origin, direction] = cloud(random, 2, dimensions);
  const at = (step) => origin.map((value, axis) => value + (4 * step * direction[axis]) / count);
  return { rows: range(count, at), centres: range(groups, (run) => at(Math.floor(((run + 0.5) * count) / groups))) };
}

/** A lattice on up to three axes, which is full of ties. */
function grid(_random, { count, dimensions }) {
  const axes = Math.min(dimensions, 3);
  const side = Math.ceil(count ** (1 / axes));
  const at = (row, axis) => (axis < axes ? 1 + (Math.floor(row / side ** axis) % side) : 0);
  return { rows: range(count, (row) => range(dimensions, (axis) => at(row, axis))) };
}

function sparseRows(random, { count, dimensions, groups }) {
  const centres = range(groups, () => range(dimensions, () => (random.chance(0.15) ? 0.7 : 0.02)));
  const rows = range(count, (row) => {
    const values = centres[row % groups].map((share) => Number(random.chance(share)));
    // A row of zeros has no cosine.
    return values.includes(1) ? values : values.with(random.below(dimensions), 1);
  });
  return { centres, rows };
}

function farOffset(random, size) {
  const { centres, rows } = blobsWith(0.01, 0.3)(random, size);
  const offset = random.between(1e4, 1e9);
  const scale = random.pick([1e-9, 1, 1e9]);
  const move = (row) => row.map((value) => scale * (offset + value));
  return { centres: centres.map(move), rows: rows.map(move) };
}

const uniform = (random, { count, dimensions }) => ({ rows: range(count, () => range(dimensions, random.uniform)) });

export const POINT_SHAPES = {
  tight: blobsWith(0.002, 0.03),
  unequal,
  nested,
  noisy,
  'near-duplicates': nearDuplicates,
  line,
  grid,
  'sparse-rows': sparseRows,
  'heavy-weights': blobsWith(0.02, 0.5),
  'far-offset': farOffset,
  uniform,
};

/** The planted centres come first, and noisy copies of rows follow. */
export function sitesAmong(random, { rows, centres = [] }, count) {
  const blend = () => {
    const [row, other] = [random.pick(rows), random.pick(rows)];
    const share = random.between(0.001, 0.3);
    return row.map((value, axis) => value + share * (other[axis] - value) * (1 + random.gaussian()));
  };
  const distinct = new Map([...centres, ...range(count - centres.length, blend)].map((row) => [row.join(), row]));
  return [...distinct.values()];
}

/** Gives a map from planar rows into a box of degrees: mid-latitude, near a pole or across the date line. */
export function ontoGlobe(random, rows) {
  const [latitude, longitude, half] = random.pick([
    [48, 11, 0.5],
    [0, 0, 40],
    [80, 60, 4],
    [-15, 180, 10],
  ]);
  const reach = rows.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0);
  const wrap = (degrees) => (degrees > 180 ? degrees - 360 : degrees);
  return ([x, y]) => [latitude + (half * x) / reach, wrap(longitude + (half * y) / reach)];
}
