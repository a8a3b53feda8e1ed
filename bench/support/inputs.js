// The inputs. Each is `{ name, load(shrink) }`, and loads as `{ points, weights?, prices?, metric?, isTable? }`.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { readCosts, readPoints, samplePoints } from 'ufl-webgpu/io';
import { FASHION_MNIST, referenceRows, sharedPath } from '../../test/support/shared-data.js';
import { whole } from './report.js';

const FEWEST_POINTS = 1000;

export class MissingInput extends Error {}

export function required(path) {
  if (!existsSync(path)) throw new MissingInput(`Skipped what needs ${path}, which is missing.`);
  return path;
}

const shrunk = (count, shrink) => Math.max(Math.min(count, FEWEST_POINTS), Math.round(count / shrink));

function fromFile(name, path, options = {}, most = Infinity) {
  const load = async (shrink) => {
    const {
      points: { data, dimensions },
      weights,
    } = await readPoints(required(path), options);
    const count = shrunk(Math.min(most, data.length / dimensions), shrink);
    return {
      points: { data: data.subarray(0, count * dimensions), dimensions },
      weights: weights?.subarray(0, count),
      metric: options.metric,
    };
  };
  return { name, load };
}

export const fashionImages = (count) => fromFile(`Fashion-MNIST, first ${whole(count)}`, FASHION_MNIST, {}, count);

/** The rows of reference.json, each with its `input`. */
export function references() {
  required(sharedPath('reference.json'));
  return referenceRows().map((row) => {
    const { file, metric, weights } = row;
    const input = file.startsWith('fashion')
      ? fromFile('Fashion-MNIST', FASHION_MNIST)
      : fromFile(basename(file).replace(/\..*/, ''), sharedPath(file), { metric, weights });
    return { ...row, input };
  });
}

export const reference = (name, openingCost) =>
  references().find((row) => row.input.name === name && row.openingCost === (openingCost ?? row.openingCost));

export function orLibrary(name) {
  const load = async () => {
    const { costs, prices } = await readCosts(required(sharedPath(`orlib/${name}.txt`)));
    return { points: costs, prices, isTable: true };
  };
  return { name, load };
}

export function sampled(kind, options) {
  const load = (shrink) => ({ points: samplePoints({ ...options, count: shrunk(options.count, shrink) }) });
  return { name: `${whole(options.count)} × ${options.dimensions} ${kind}`, load };
}

/** A curved sheet of dimension `intrinsic`. `price` opens one facility for about 500 of a million points, and is scaled to keep that ratio. */
function manifold(count, dimensions, intrinsic, price) {
  const input = sampled('manifold', { shape: 'manifold', count, dimensions, intrinsicDimensions: intrinsic });
  return { input, openingCost: Number((price * (1e6 / count) ** (1 / intrinsic)).toPrecision(3)) };
}

export const wideManifold = (count) => manifold(count, 128, 4, 48);
export const narrowManifold = (count) => manifold(count, 3, 2, 2.7);

/** Planar points on a random plane in more dimensions, with all distances kept. */
export function rotated(planar, dimensions) {
  const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
  const unit = (row) => row.map((value) => value / Math.sqrt(dot(row, row)));
  const load = async (shrink) => {
    const { data } = (await planar.load(shrink)).points;
    const noise = Array.from(samplePoints({ count: 2, dimensions, noise: 100 }).data);
    const [across, other] = [unit(noise.slice(0, dimensions)), noise.slice(dimensions)];
    const up = unit(other.map((value, axis) => value - dot(other, across) * across[axis]));
    const turned = new Float64Array((data.length / 2) * dimensions).map((_zero, at) => {
      const [row, axis] = [Math.floor(at / dimensions), at % dimensions];
      return data[2 * row] * across[axis] + data[2 * row + 1] * up[axis];
    });
    return { points: { data: turned, dimensions } };
  };
  return { name: `${planar.name} in ${dimensions} dimensions`, load };
}

export const FLOORED_COUNTS = [10, 20, 30, 50, 70, 100, 150, 200, 250, 300, 400, 500];

/** The table of a TSPLIB file's distances, rounded down. */
export async function flooredDistances(name) {
  const { data: places } = (await readPoints(required(sharedPath(`tsplib/${name}.tsp`)))).points;
  const count = places.length / 2;
  const between = (a, b) => Math.hypot(places[2 * a] - places[2 * b], places[2 * a + 1] - places[2 * b + 1]);
  const data = new Float32Array(count * count).map((_zero, cell) =>
    Math.floor(between(Math.floor(cell / count), cell % count)),
  );
  return { data, dimensions: count };
}

/** A table of distances in the plane, as float32 or float64. */
export function denseTable(clients, sites, bits) {
  const { data: places } = samplePoints({ count: clients + sites, noise: 0.3 });
  const data = new (bits === 32 ? Float32Array : Float64Array)(clients * sites);
  for (let client = 0; client < clients; client++) {
    for (let site = 0; site < sites; site++) {
      const across = places[2 * (sites + client)] - places[2 * site];
      const up = places[2 * (sites + client) + 1] - places[2 * site + 1];
      data[client * sites + site] = Math.sqrt(across * across + up * up);
    }
  }
  return { data, dimensions: sites };
}
