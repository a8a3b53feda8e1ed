// Inputs beyond the memory, beside the solve in memory: node bench/large.js [case…] [--shrink N] [--vectors FILE]
// The cases write up to 12 GB into the temporary folder. Times include reading the input and writing the labels.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { isRedisInstalled, startRedis } from '../test/files/redis-server.js';
import { checkSolution } from './large/check.js';
import { writeEmbeddings, writeScan } from './large/inputs.js';
import {
  atLeast,
  atMost,
  figure,
  megabytes,
  missedCount,
  percent,
  say,
  table,
  times,
  whole,
} from './support/report.js';

const SOLVE_ONCE = fileURLToPath(new URL('large/solve-once.js', import.meta.url));
const CLI = fileURLToPath(new URL('../dist/node/cli.js', import.meta.url));
const IN_MEMORY = '1TB';

const { values, positionals } = parseArgs({
  options: { shrink: { type: 'string', default: '1' }, vectors: { type: 'string' } },
  allowPositionals: true,
});
const shrink = Number(values.shrink);
const memory = 1e9 / shrink;
const folder = mkdtempSync(join(tmpdir(), 'ufl-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const outputs = { outFacilities: join(folder, 'facilities.npy'), outLabels: join(folder, 'labels.npy') };

async function measure(paths, options) {
  const all = { threads: 2, workDir: folder, ...outputs, ...options };
  const { stdout } = await promisify(execFile)(process.execPath, [
    SOLVE_ONCE,
    ...[paths, all].map((x) => JSON.stringify(x)),
  ]);
  const result = JSON.parse(stdout);
  await checkSolution(paths, outputs, result.connectionCost);
  const inputBytes = paths.reduce((sum, path) => sum + statSync(path).size, 0);
  return { ...result, allReads: result.bytesRead / inputBytes };
}

function rowFor(input, result, limits = {}) {
  const stages = Object.entries(result.stats.seconds).filter(([stage]) => stage !== 'solve');
  return {
    Input: input,
    Method: result.stats.method,
    Facilities: whole(result.count),
    Seconds: figure(result.seconds),
    Stages: stages.map(([stage, seconds]) => `${stage} ${seconds.toFixed(1)}`).join(', '),
    Memory: atMost(result.peakBytes, limits.peakBytes, megabytes),
    Reads: atMost(result.stats.reads, limits.reads, figure),
    'With work files': figure(result.allReads),
  };
}

async function compare(input, paths, options, limits) {
  const loaded = await measure(paths, { ...options, memory: IN_MEMORY });
  const streamed = await measure(paths, options);
  const beside = {
    'Time against memory': atMost(streamed.seconds / loaded.seconds, limits.time, times),
    'Cost above memory': atMost(streamed.cost / loaded.cost - 1, limits.cost, percent),
  };
  table([rowFor(input, loaded), { ...rowFor(input, streamed), ...beside }]);
  return streamed;
}

const embeddings = (files) =>
  writeEmbeddings(join(folder, 'input'), { files, rows: files * Math.round(250_000 / shrink), dimensions: 768 });
const scan = (files) => writeScan(join(folder, 'input'), { files, rows: files * Math.round(2_500_000 / shrink) });

const CASES = {
  async embeddings() {
    const result = await measure(embeddings(16), { k: 1000, memory });
    table([rowFor('4,000,000 × 768', result, { peakBytes: 1.2e9, reads: 4 })]);
  },

  quarter: () => compare('1,000,000 × 768', embeddings(4), { k: 1000, memory }, { time: 2, cost: 0.001 }),

  /** Any file of vectors, such as GloVe's, with as much memory as the file has bytes. */
  async vectors() {
    const path = values.vectors;
    if (path === undefined) return say('Skipped: name a file with --vectors.');
    await compare(path, [path], { k: 1000, memory: statSync(path).size }, { time: 2, cost: 0.001 });
  },

  async scan() {
    const thin = { openingCost: 54, memory };
    const tenth = await compare('5,000,000 × 3', scan(2), thin, { cost: 0.005 });
    const result = await measure(scan(20), thin);
    const growth = { 'Time against a tenth': atMost(result.seconds / tenth.seconds, 13, times) };
    table([{ ...rowFor('50,000,000 × 3', result, { peakBytes: 1e9 }), ...growth }]);
  },

  async workers() {
    if (!isRedisInstalled()) return say('Skipped: install redis-server.');
    const paths = embeddings(4);
    const redis = await startRedis();
    const workers = [];
    const results = [];
    try {
      while (workers.length < 2) {
        const flags = ['--redis', redis.url, '--root', folder, '--threads', '1'];
        workers.push(spawn(process.execPath, [CLI, 'worker', ...flags], { stdio: ['ignore', 'pipe', 'inherit'] }));
        await once(workers.at(-1).stdout.resume(), 'data');
        const result = await measure(paths, { k: 1000, memory, redis: redis.url });
        results.push({ ...result, bytes: Buffer.concat(Object.values(outputs).map((path) => readFileSync(path))) });
      }
    } finally {
      await Promise.all(workers.map((worker) => worker.kill() && once(worker, 'exit')));
      await redis.stop();
    }
    const [one, two] = results;
    if (!one.bytes.equals(two.bytes)) throw new Error('One worker and two gave different results.');
    const gain = { 'Speed against one': atLeast(one.seconds / two.seconds, 1.7, times) };
    table([rowFor('1 worker of 1 thread', one), { ...rowFor('2 workers of 1 thread', two), ...gain }]);
  },
};

const unknown = positionals.find((name) => !Object.hasOwn(CASES, name));
if (unknown !== undefined || !(shrink >= 1)) {
  console.error(`Arguments: [${Object.keys(CASES).join(' | ')}]… [--shrink N] [--vectors FILE]`);
  process.exit(2);
}
if (shrink > 1) say(`**Inputs and memory are ${shrink} times smaller than their names say.**`);
for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) {
  say(`## ${name}`);
  await CASES[name]();
  rmSync(join(folder, 'input'), { recursive: true, force: true });
}
say(`Targets missed: ${missedCount()}.`);
