// The sketch against `solve` on the points that survive a stream.
//   node bench/sketch.js matrix|clusters|budget|files|speed [--only PATTERN] [--seeds 10] [--updates 2000000]
// The costs from `solve` are kept in the system's temporary folder, as they take longer than the sketches.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { sharedPath } from '../test/support/shared-data.js';
import { loadSource } from './load-source.js';

const { CostSketch, solve, makePoints } = await loadSource('src/index.ts', 'test/sketch/streams.js');
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    seeds: { type: 'string', default: '10' },
    updates: { type: 'string', default: '2000000' },
  },
});
const DELETIONS = Math.round(Number(flags.updates) / 3);
const SURVIVORS = Number(flags.updates) - 2 * DELETIONS;
const TARGET = 0.15;
const CACHE = join(tmpdir(), 'ufl-sketch-references');
const SPACES = ['2d', '3d', 'curved128'];
const FILES = [
  ['tsplib/pla85900.tsp', [2e3, 2e4, 5e5]],
  ['cities.csv', [0.1, 2, 100]],
  ['autzen_trim.las', [5, 100, 1e4]],
];

const chosen = (name) => new RegExp(flags.only).test(name);
const percent = (value) => `${(100 * value).toFixed(1)}%`;
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

async function reference({ survivors, openingCost }) {
  const path = join(CACHE, createHash('sha1').update(survivors.data).update(String(openingCost)).digest('hex'));
  if (!existsSync(path)) {
    const { cost, count } = await solve(survivors, { openingCost, effort: 'fast', backend: 'cpu' });
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(path, JSON.stringify({ cost, count }));
  }
  return JSON.parse(readFileSync(path, 'utf8'));
}

const wholeStream = (sketch, { survivors, doomed }) => sketch.insert(doomed).insert(survivors).delete(doomed);

/** Where there are deletions, the first seed takes the whole stream and shows that the survivors alone give the same bytes; the other seeds take only those. */
async function compare(name, stream, memory = 32e6) {
  const { survivors, openingCost, doomed } = stream;
  const { cost, count } = await reference(stream);
  const errors = [];
  let stated = 0;
  for (let seed = 1; seed <= Number(flags.seeds); seed++) {
    const sketch = new CostSketch({ dimensions: survivors.dimensions, openingCost, memory, seed }).insert(survivors);
    if (seed === 1 && doomed?.data.length)
      assert.equal(Buffer.compare(wholeStream(new CostSketch(sketch.options), stream).toBytes(), sketch.toBytes()), 0);
    try {
      const estimate = await sketch.estimate({ threads: 1 });
      errors.push(estimate.cost / cost - 1);
      stated += estimate.relativeError;
    } catch (error) {
      if (error.code !== 'over-budget') throw error;
    }
  }
  const within = errors.filter((error) => Math.abs(error) <= TARGET).length;
  const range =
    errors.length > 0
      ? [`${percent(Math.min(...errors))} to ${percent(Math.max(...errors))}`, percent(stated / errors.length)]
      : ['', ''];
  printRow(name, memory / 1e6, count, within, errors.length - within, flags.seeds - errors.length, ...range);
}

async function eachStream(shapes, deletions, visit) {
  for (const space of SPACES) {
    for (const shape of shapes)
      if (chosen(`${space} ${shape}`)) await visit(`${space} ${shape}`, makePoints(space, shape, SURVIVORS, deletions));
  }
}

const SECTIONS = {
  matrix: () => eachStream(['few', 'many', 'each', 'outliers'], DELETIONS, compare),
  clusters: () => eachStream(['many-blobs', 'skewed'], DELETIONS, compare),
  budget: () =>
    eachStream(['few', 'many', 'each'], 0, async (name, stream) => {
      for (const memory of [0.5e6, 2e6, 8e6]) await compare(name, stream, memory);
    }),
  async files() {
    const { readPoints } = await import('../dist/node/io.js');
    for (const [file, prices] of FILES.filter(([name]) => chosen(name))) {
      const { points } = await readPoints(sharedPath(file), { metric: 'euclidean' });
      for (const openingCost of prices)
        await compare(`${file}, price ${openingCost}`, { survivors: points, openingCost });
    }
  },
  speed: () =>
    eachStream(['many'], DELETIONS, async (name, stream) => {
      const sketch = new CostSketch({ dimensions: stream.dimensions, openingCost: stream.openingCost });
      const started = cpuSeconds();
      wholeStream(sketch, stream);
      const updated = cpuSeconds();
      await sketch.estimate({ threads: 1 });
      printRow(name, Math.round(flags.updates / (updated - started)), (cpuSeconds() - updated).toFixed(1));
    }),
};

for (const section of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) {
  assert(Object.hasOwn(SECTIONS, section), `The sections are ${Object.keys(SECTIONS).join(', ')}.`);
  if (section === 'speed') printRow('Stream', 'Updates a CPU second', 'CPU seconds for an estimate');
  else printRow('Stream', 'MB', 'Facilities', 'Within 15%', 'Beyond', 'Refused', 'Error', 'Stated error');
  await SECTIONS[section]();
}
