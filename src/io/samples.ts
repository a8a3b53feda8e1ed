import { badOption, UflError } from '../problem/errors.js';
import { Random } from '../problem/random.js';
import { checkValues, COUNT, either, INTEGER, number, type Rules } from '../problem/rules.js';
import type { Matrix } from '../problem/types.js';
import { checkLimit } from './limits.js';

/** Options of `samplePoints`. */
export interface SampleOptions {
  /** `blobs` (default): Gaussian clusters with centres in the unit cube. `manifold`: a smooth curved sheet. */
  shape?: 'blobs' | 'manifold';
  /** Default 10,000. */
  count?: number;
  /** Default 2 for blobs and 3 for a manifold. */
  dimensions?: number;
  /** The manifold's own dimension. Default 2, or 1 in the plane. */
  intrinsicDimensions?: number;
  /** The number of blobs. Default 20. */
  clusters?: number;
  /** The standard deviation along each axis. Default 0.02 for blobs and 0 for a manifold. */
  noise?: number;
  /** Default 1. */
  seed?: number;
}

const RULES: Rules = {
  shape: either('blobs', 'manifold'),
  count: COUNT,
  dimensions: COUNT,
  intrinsicDimensions: COUNT,
  clusters: COUNT,
  seed: INTEGER,
  noise: number('a number of at least 0', (value) => Number.isFinite(value) && value >= 0),
};

const WAVE_HEIGHT = 0.25;
const SINE_STEPS = 4096;

/** Seeded synthetic points. The same options give the same points, and a larger count only adds rows. */
export function samplePoints(options: SampleOptions = {}): Matrix<Float32Array> {
  checkValues(options, RULES);
  const { shape = 'blobs', count = 10_000, clusters = 20, seed = 1 } = options;
  const { dimensions = shape === 'blobs' ? 2 : 3, noise = shape === 'blobs' ? 0.02 : 0 } = options;
  const { intrinsicDimensions = dimensions > 2 ? 2 : 1 } = options;
  if (intrinsicDimensions > dimensions)
    throw badOption('intrinsicDimensions', `at most the ${dimensions} dimensions`, intrinsicDimensions);
  if (shape === 'blobs' && options.intrinsicDimensions !== undefined) {
    throw new UflError('invalid-option', 'intrinsicDimensions applies to the shape "manifold" only.');
  }
  checkLimit(Math.max(count, clusters, intrinsicDimensions) * dimensions, 'numbers', 'numbers');

  const points = { data: new Float32Array(count * dimensions), dimensions };
  const random = new Random(seed);
  const noiseRandom = new Random(random.uint32());
  if (shape === 'blobs') placeAtCentres(points, clusters, random);
  else placeOnManifold(points, intrinsicDimensions, random);
  if (noise > 0) addNoise(points.data, noise, noiseRandom);
  return points;
}

function placeAtCentres({ data, dimensions }: Matrix, clusters: number, random: Random): void {
  const centres = new Float32Array(clusters * dimensions).map(() => random.uniform());
  for (let start = 0; start < data.length; start += dimensions) {
    const centre = random.below(clusters) * dimensions;
    for (let axis = 0; axis < dimensions; axis++) data[start + axis] = centres[centre + axis];
  }
}

/**
 * The first axes are uniform in the unit cube, so the sheet never meets itself; every other axis is a
 * plane wave over them.
 */
function placeOnManifold({ data, dimensions }: Matrix, intrinsic: number, random: Random): void {
  const frequencies = new Float64Array(dimensions * intrinsic).map(
    () => (random.gaussian() * SINE_STEPS) / Math.sqrt(intrinsic),
  );
  const phases = new Float64Array(dimensions).map(() => random.uniform() * SINE_STEPS);
  // Interpolating in this table is exact to float32 and several times as fast as Math.sin.
  const sine = new Float64Array(SINE_STEPS + 1).map(
    (_zero, step) => WAVE_HEIGHT * Math.sin((2 * Math.PI * step) / SINE_STEPS),
  );
  for (let start = 0; start < data.length; start += dimensions) {
    for (let axis = 0; axis < intrinsic; axis++) data[start + axis] = random.uniform();
    for (let axis = intrinsic; axis < dimensions; axis++) {
      let angle = phases[axis];
      for (let latent = 0; latent < intrinsic; latent++)
        angle += frequencies[axis * intrinsic + latent] * data[start + latent];
      const whole = Math.floor(angle);
      const step = whole & (SINE_STEPS - 1);
      data[start + axis] = sine[step] + (angle - whole) * (sine[step + 1] - sine[step]);
    }
  }
}

/** The sum of two tabled Gaussians is Gaussian, and takes one random word and no logarithm. */
function addNoise(data: Float32Array, deviation: number, random: Random): void {
  const table = new Float32Array(2 ** 16).map(() => random.gaussian() * deviation * Math.SQRT1_2);
  for (let i = 0; i < data.length; i++) {
    const bits = random.uint32();
    data[i] += table[bits & 0xffff] + table[bits >>> 16];
  }
}
