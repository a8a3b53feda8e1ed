// What the partition loses, and what `method: 'paper'` reaches: node bench/parts.js [kappa] [paper], after npm run build.
import { solve } from 'ufl-webgpu';
import { mean, runExperiments, saveChart, tenths } from './support/experiment.js';
import { references } from './support/inputs.js';
import { atMost, figure, table, whole } from './support/report.js';

const ON_CPU = { backend: 'cpu', threads: 1 };
/** `undefined` is the method's default. */
const KAPPAS = [6, 25, undefined, 400];
const SEEDS = [1, 2, 3];
/** Larger inputs have so many parts that one partition is a fair sample. */
const MOST_POINTS_TO_REPEAT = 5000;

async function tsplibRows() {
  const rows = references().filter(({ file }) => file.startsWith('tsplib'));
  return Promise.all(
    rows.map(async (row) => ({
      ...row,
      ...(await row.input.load(1)),
      name: `${row.input.name}, ${whole(row.openingCost)}`,
    })),
  );
}

/** The sum of the values of the parts, each solved alone. The searches are short, so the sum errs upwards. */
async function valueOfParts({ points, openingCost }, partOf) {
  const parts = [];
  partOf.forEach((part, row) => (parts[part] ??= []).push(points.data.subarray(2 * row, 2 * row + 2)));
  let sum = 0;
  for (const rows of parts.filter(Boolean)) sum += (await solve(rows, { ...ON_CPU, openingCost, effort: 'fast' })).cost;
  return sum;
}

async function excessOf(row, options) {
  const runs = [];
  for (const seed of row.points.data.length / 2 > MOST_POINTS_TO_REPEAT ? [1] : SEEDS) {
    const { parts, stats } = await solve(row.points, {
      ...ON_CPU,
      ...options,
      openingCost: row.openingCost,
      keepParts: true,
      seed,
    });
    runs.push({ excess: (await valueOfParts(row, parts)) / row.bestAnywhere - 1, stats });
  }
  return {
    excess: mean(runs.map(({ excess }) => excess)),
    parts: mean(runs.map(({ stats }) => stats.parts)),
    kappa: runs[0].stats.paper?.kappa,
  };
}

async function kappa() {
  const rows = [];
  const series = [];
  const cell = ({ excess, parts }, target) => `${atMost(excess, target, tenths)}, ${whole(parts)}`;
  for (const row of await tsplibRows()) {
    const cells = { 'Input, price': row.name };
    const points = [];
    for (const given of KAPPAS) {
      // Without time, the method ends once it has the partition.
      const found = await excessOf(row, { method: 'paper', kappa: given, timeLimit: 0 });
      cells[`κ = ${found.kappa}${given ? '' : ' (default)'}`] = cell(found, given ? undefined : 0.05);
      points.push([found.kappa, 100 * found.excess]);
    }
    rows.push({ ...cells, '`refined`, default κ': cell(await excessOf(row, { effort: 'fast' }), 0.05) });
    series.push({ name: row.name, points });
  }
  table(rows);
  saveChart('parts.svg', {
    title: "The parts' values against the whole's",
    x: { label: 'κ', log: true },
    y: { label: 'excess, %' },
    series,
  });
}

async function paper() {
  const rows = [];
  for (const { name, points, openingCost, bestAnywhere, bestAtPoints } of await tsplibRows()) {
    const cells = { 'Input, price': name };
    for (const [algorithm, sites, best] of [
      [4, 'anywhere', bestAnywhere],
      [5, 'points', bestAtPoints],
    ]) {
      const before = process.cpuUsage();
      const { cost } = await solve(points, { ...ON_CPU, method: 'paper', openingCost, sites });
      const { user, system } = process.cpuUsage(before);
      cells[`Algorithm ${algorithm}: above the best known`] = atMost(cost / best - 1, 0.1, tenths);
      cells[`Algorithm ${algorithm}: CPU seconds`] = figure((user + system) / 1e6);
    }
    rows.push(cells);
  }
  table(rows);
}

await runExperiments({ kappa, paper });
