// What whole solves ask of the device: node bench/gpu-counters.js [--fashion-mnist]
// Traffic is counted by a watch on the device, apart from the product's own counters.
import { parseArgs } from 'node:util';
import { loadSource } from './load-source.js';

const {
  createSolver,
  readPoints,
  samplePoints,
  softwareDevice,
  watchDevice,
  countSolve,
  FASHION_MNIST,
  hasFashionMnist,
} = await loadSource(
  'src/index.ts',
  'src/io/index.ts',
  'test/support/adapters.js',
  'test/gpu/counters.js',
  'test/support/shared-data.js',
);

const { values: flags } = parseArgs({ options: { 'fashion-mnist': { type: 'boolean' } } });
const manifold = (count, options) => ({ points: samplePoints({ shape: 'manifold', count, dimensions: 16 }), options });

async function chooseCases() {
  if (!flags['fashion-mnist']) {
    return {
      first: manifold(10_000, { k: 100 }),
      again: manifold(10_000, { k: 100 }),
      '4 times n': manifold(40_000, { k: 100 }),
      '4 times k': manifold(10_000, { k: 400 }),
      'small parts': manifold(10_000, { k: 400, kappa: 12 }),
    };
  }
  if (!hasFashionMnist()) process.exit(1);
  const { data, dimensions } = (await readPoints(FASHION_MNIST)).points;
  return {
    'Fashion-MNIST': { points: { data: new Float32Array(data), dimensions }, options: { openingCost: 12_000 } },
  };
}

const raw = await softwareDevice('llvmpipe');
if (!raw) process.exit(1);
const { device, seen } = watchDevice(raw);
const solver = createSolver({ backend: 'gpu', device });
const table = {};
for (const [name, { points, options }] of Object.entries(await chooseCases())) {
  const {
    solution: { count, cost, stats },
    ...counters
  } = await countSolve(solver, seen, points, options);
  const onCpu = await solver.solve(points, { ...options, backend: 'cpu' });
  const column = {
    n: points.data.length / points.dimensions,
    d: points.dimensions,
    k: count,
    parts: stats.parts,
    ...counters,
    bytesReadInAll: stats.gpu.bytesDownloaded,
    shaderShare: Number(stats.gpu.shaderShare.toFixed(3)),
    cost: Number(cost.toPrecision(7)),
    costOverCpu: Number((cost / onCpu.cost).toFixed(4)),
  };
  for (const [counter, value] of Object.entries(column)) (table[counter] ??= {})[name] = value;
}
console.log('llvmpipe, a software adapter. Its work limit is lower than that of hardware, so it takes more submits.');
console.table(table);
await solver.dispose();
raw.destroy();
