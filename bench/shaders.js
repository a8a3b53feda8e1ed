// Each tuned shader against a plain one, through the same host code: node bench/shaders.js [llvmpipe|SwiftShader]
import { readFileSync } from 'node:fs';
import { loadSource } from './load-source.js';

const {
  common,
  ranking,
  clusters,
  totals,
  sum,
  kernelOf,
  openGpu,
  Run,
  Random,
  GEOMETRIES,
  softwareDevice,
  watchDevice,
} = await loadSource(
  'src/generated/shaders.ts',
  'src/backend/gpu/index.ts',
  'src/backend/gpu/kernels.ts',
  'src/problem/run.ts',
  'src/problem/random.ts',
  'src/problem/metrics.ts',
  'test/support/adapters.js',
);

const REPEATS = 5;
const plain = (name) =>
  ['distance', name]
    .map((file) => readFileSync(new URL(`plain-shaders/${file}.wgsl`, import.meta.url), 'utf8'))
    .join('');
const random = new Random(1);

/** Blocks of 128 points on a square grid, so that neighbours in the array are neighbours in space, as in a real cloud. */
function makeInput(n, k, dimensions) {
  const side = Math.ceil(Math.sqrt(n / 128));
  const cell = (row, axis) => [(row >> 7) % side, Math.floor((row >> 7) / side)][axis] ?? 0;
  const data = Float32Array.from(
    { length: n * dimensions },
    (_, at) => cell(Math.floor(at / dimensions), at % dimensions) + random.uniform(),
  );
  const chosen = random.permutation(n).slice(0, k);
  const centres = {
    data: Float64Array.from(
      { length: k * dimensions },
      (_, at) => data[chosen[Math.floor(at / dimensions)] * dimensions + (at % dimensions)],
    ),
    dimensions,
  };
  return {
    cloud: { points: { data, dimensions }, weights: new Float64Array(n).fill(1), geometry: GEOMETRIES.euclidean },
    centres,
    chosen,
  };
}

const nearest = async ({ resident, centres }) => (await resident.nearestTwo(centres)).distances;

async function project({ resident, cloud, centres: { data, dimensions } }) {
  const images = new Float32Array((cloud.weights.length * data.length) / dimensions);
  await resident.project(
    { axes: { data: Float32Array.from(data), dimensions }, origin: new Float64Array(dimensions), scale: 1 },
    images,
  );
  return images;
}

const cover = ({ balls, cloud, chosen }) => balls.cover(Uint32Array.from(cloud.weights.keys()), chosen, 3);
const means = async ({ resident, cloud: { weights }, chosen }) =>
  (
    await resident.weightedMeans(
      Uint32Array.from(weights, (_, row) => (row >> 7) % chosen.length),
      weights,
      chosen.length,
    )
  ).data;

const CASES = [
  { kernel: 'nearest-tiled', size: [16_384, 512, 64], run: nearest, code: ranking + plain('nearest') },
  { kernel: 'nearest-tiled', size: [4096, 384, 784], run: nearest, code: ranking + plain('nearest') },
  {
    kernel: 'nearest-pruned',
    size: [65_536, 1024, 2],
    run: nearest,
    code: ranking + plain('nearest').replace('64u', '128u'),
  },
  { kernel: 'project', size: [8192, 64, 784], run: project, code: plain('project') },
  { kernel: 'within', size: [16_384, 512, 64], run: cover, code: plain('within') },
  // Without runs: atomics for every row.
  {
    kernel: 'sum',
    size: [65_536, 512, 64],
    run: means,
    code: clusters + totals + sum.replace('column != current', 'true'),
  },
];

/** The device, with `code` in place of a kernel. */
function substitute(raw, kernel, code) {
  const { device } = watchDevice(raw);
  if (!code) return device;
  device.createShaderModule = (descriptor) => {
    const tuned = kernelOf(kernel).code();
    const flags = tuned.slice(0, tuned.indexOf(common));
    return raw.createShaderModule(descriptor.code === tuned ? { code: flags + common + code } : descriptor);
  };
  return device;
}

/** The median CPU time of all threads, which other load on the machine disturbs less than wall time. */
async function measure(device, input, run) {
  const gpu = await openGpu({ device, allowSoftware: true });
  const call = gpu.begin({ run: new Run() });
  const resident = await call.attach(input.cloud);
  const outcome = await call.withBalls(input.cloud.points, 'l2', async (balls) => {
    const result = await run({ ...input, resident, balls });
    const times = [];
    while (times.length < REPEATS) {
      const before = process.cpuUsage();
      await run({ ...input, resident, balls });
      const { user, system } = process.cpuUsage(before);
      times.push((user + system) / 1000);
    }
    return { result, milliseconds: times.sort((a, b) => a - b)[REPEATS >> 1] };
  });
  call.end();
  gpu.dispose();
  return outcome;
}

const adapter = process.argv[2] ?? 'llvmpipe';
const device = await softwareDevice(adapter);
if (!device) process.exit(1);
console.log(`${adapter}, a software adapter: CPU milliseconds for the whole operation. This says nothing about a GPU.`);
const table = [];
for (const { kernel, size, run, code } of CASES) {
  const input = makeInput(...size);
  const tuned = await measure(substitute(device), input, run);
  const simple = await measure(substitute(device, kernel, code), input, run);
  if (!tuned.result.every((value, at) => Math.abs(value - simple.result[at]) <= 1e-4 * (1 + Math.abs(value))))
    throw new Error(`The two ${kernel} shaders disagree.`);
  const ratio = Number((simple.milliseconds / tuned.milliseconds).toFixed(1));
  table.push({
    kernel,
    'n × k × d': size.join(' × '),
    plain: Math.round(simple.milliseconds),
    tuned: Math.round(tuned.milliseconds),
    ratio,
  });
}
console.table(table);
device.destroy();
