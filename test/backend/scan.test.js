// The dense pass, in 16 bits and in bytes, against float64 loops.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Engine } from '../../src/backend/engine.ts';
import { hasRelaxedSimd } from '../../src/backend/wasm.ts';
import { GEOMETRIES } from '../../src/problem/metrics.ts';
import { Random } from '../../src/problem/random.ts';
import { DISTANCES, flat, range } from '../support/instances.js';

test.each(range(12))('case %i: the two nearest centres are right, however badly the grid fits', async (seed) => {
  const random = new Random(seed);
  const dimensions = 1 + random.below(70);
  const metric = seed % 3 ? 'euclidean' : 'manhattan';
  const row = () => {
    const size = random.below(10) ? 1 : 10 ** random.below(30);
    return range(dimensions, () => 1e3 + size * random.gaussian());
  };
  const [points, centres] = [range(150, row), range(2 + random.below(130), row)];
  const grid = { origin: Float64Array.from(points[0]), scale: 10 ** (random.below(6) - 1) };
  const cloud = { points: flat(points), weights: new Float64Array(150), geometry: GEOMETRIES[metric], grid };
  const engine = new Engine();
  const found = await engine.call({ threads: 1 }, undefined, async ({ cpu }) =>
    (await cpu.attach(cloud)).nearestTwo(flat(centres)),
  );
  await engine.dispose();
  points.forEach((point, index) => {
    const [first, second] = centres.map((centre) => DISTANCES[metric](point, centre)).sort((a, b) => a - b);
    expect(found.distances[index] / first).toBeCloseTo(1, 12);
    expect(found.secondDistances[index] / second).toBeCloseTo(1, 12);
  });
});

const PROGRAM = `
  import { solve } from 'ufl-webgpu';
  const { validate } = WebAssembly;
  let usedRelaxed = false;
  WebAssembly.validate = (bytes) => (usedRelaxed = validate(bytes));
  let state = 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const answers = [];
  for (const [dimensions, tail] of [[24, 1], [100, 1], [77, 9], [1100, 1]]) {
    const data = Float32Array.from({ length: 1200 * dimensions }, () => (2 * uniform() - 1) ** tail);
    const { labels, cost } = await solve({ data, dimensions }, { k: 130, effort: 'fast', backend: 'cpu' });
    answers.push([cost, [...labels]]);
  }
  console.log(JSON.stringify({ answers, usedRelaxed }));`;

// Node 20 has relaxed SIMD behind a flag; later versions cannot switch it off.
test.skipIf(hasRelaxedSimd())('relaxed SIMD changes no label and no cost', () => {
  const run = (...flags) =>
    execFileSync(process.execPath, [...flags, '--input-type=module', '-e', PROGRAM], { encoding: 'utf8' });
  const [plain, relaxed] = [run(), run('--experimental-wasm-relaxed-simd')].map((text) => JSON.parse(text));
  expect([plain.usedRelaxed, relaxed.usedRelaxed]).toEqual([false, true]);
  expect(relaxed.answers).toEqual(plain.answers);
});
