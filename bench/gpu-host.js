// The host's share of a solve on the GPU backend: node bench/gpu-host.js [input…] [--glove FILE] [--adapter] [--runs N]
// A solve's read-backs are recorded, and then played back from a device that takes no time, in turn with the same solve
// on the CPU backend. The CPU stands in for the device while recording, or with --adapter this machine's adapter runs.
// FILE holds GloVe as float32 rows.
import { existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { loadSource } from './load-source.js';
import { atMost, figure, megabytes, percent, say, table } from './support/report.js';
import { withStandIn } from './support/stand-in.js';

const source = await loadSource(
  'src/index.ts',
  'src/io/index.ts',
  'src/backend/engine.ts',
  'src/backend/gpu/adapter-node.ts',
  'src/backend/gpu/resident.ts',
  'src/backend/gpu/training/positions.ts',
  'test/support/replay.js',
  'test/support/shared-data.js',
);
const { createSolver, readPoints, samplePoints, findAdapter, recordReads, replayDevice, FASHION_MNIST } = source;

/** Those of a usual desktop GPU. */
const LIMITS = { maxStorageBufferBindingSize: 2 ** 30, maxBufferSize: 2 ** 30 };

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { glove: { type: 'string' }, adapter: { type: 'boolean' }, runs: { type: 'string', default: '5' } },
});

const INPUTS = {
  glove: {
    load: () => flags.glove && { data: new Float32Array(readFileSync(flags.glove).buffer), dimensions: 100 },
    k: 1000,
    mostShare: 1 / 5,
  },
  million: {
    load: () => samplePoints({ count: 1e6, dimensions: 128, clusters: 200, noise: 0.5 }),
    k: 2000,
    mostShare: 1 / 5,
  },
  fashion: {
    load: async () => existsSync(FASHION_MNIST) && (await readPoints(FASHION_MNIST)).points,
    k: 313,
    mostShare: 1 / 5,
  },
};

/** Each solve gets a new solver, so it starts its own threads and maps its own memory. */
async function timeSolve(points, options) {
  const solver = createSolver();
  const started = performance.now();
  const solution = await solver.solve(points, options);
  const seconds = (performance.now() - started) / 1000;
  await solver.dispose();
  return { ...solution, seconds };
}

async function record(points, k) {
  const solveOn = (device) => timeSolve(points, { k, backend: 'gpu', device });
  if (!flags.adapter) {
    const reads = [];
    const { cost } = await withStandIn(source, reads, () => solveOn(replayDevice(reads, LIMITS).device));
    return { reads, cost, limits: LIMITS };
  }
  const device = await (await findAdapter(true)).requestDevice();
  const reads = recordReads(device);
  const { cost } = await solveOn(device);
  device.destroy();
  return { reads, cost, limits: device.limits };
}

const medianOf = (solves) => solves.map(({ seconds }) => seconds).sort((a, b) => a - b)[solves.length >> 1];

async function measure(name, points, { k, mostShare }) {
  const { reads, cost, limits } = await record(points, k);
  let replay;
  const [onHost, onCpu] = [[], []];
  for (let run = 0; run < Number(flags.runs); run++) {
    onCpu.push(await timeSolve(points, { k, backend: 'cpu' }));
    // The recording begins with the check of a new device.
    replay = replayDevice(reads, limits);
    onHost.push(await timeSolve(points, { k, backend: 'gpu', device: replay.device }));
    if (onHost[run].cost !== cost) throw new Error(`The replay of ${name} differs from its recording.`);
  }
  const { gpu } = onHost.at(-1).stats;
  return {
    Input: name,
    'CPU backend, s': figure(medianOf(onCpu)),
    'Host, s': figure(medianOf(onHost)),
    Share: atMost(medianOf(onHost) / medianOf(onCpu), mostShare, (share) => `${Math.round(100 * share)}%`),
    ...(flags.adapter && { 'Cost over the CPU’s': atMost(cost / onCpu[0].cost - 1, 0.003, percent) }),
    Waits: atMost(gpu.readBacks, 12, String),
    Submits: gpu.submits,
    Dispatches: replay.seen.dispatches,
    Up: megabytes(gpu.bytesUploaded),
    Down: megabytes(gpu.bytesDownloaded),
    'Products, 10⁹': figure(gpu.products / 1e9),
  };
}

const rows = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(INPUTS)) {
  const points = await INPUTS[name].load();
  if (points) rows.push(await measure(name, points, INPUTS[name]));
  else say(`Skipped ${name}, whose file is missing.`);
}
table(rows);
