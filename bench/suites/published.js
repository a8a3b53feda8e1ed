// Costs against published optima and best known values, by family and effort.
import * as ufl from 'ufl-webgpu';
import { sharedPath } from '../../test/support/shared-data.js';
import { FAMILIES, pose, publishedRows, reaches, TARGETS } from '../published/index.js';
import { THREADS } from '../support/bench.js';
import { costOf } from '../support/cost.js';
import { required } from '../support/inputs.js';
import { atLeast, atMost, figure, percent, say, table, whole } from '../support/report.js';

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function plainCost({ input, options }, { labels, sites, facilities }) {
  const problem = { points: input, prices: options.openingCost, isTable: !facilities };
  return costOf(problem, sites ? { labels, sites } : { labels, centres: facilities.data }).cost;
}

async function solveCase(row, posed, effort, seed) {
  const started = performance.now();
  const options = { ...posed.options, effort, seed, threads: THREADS, backend: 'cpu' };
  const solution = await ufl[posed.call](posed.input, options);
  const seconds = (performance.now() - started) / 1000;
  const cost = posed.costOf?.(solution) ?? plainCost(posed, solution);
  const excess = cost / row.value - 1;
  console.error(`${row.file}, k = ${solution.count}, ${effort}: ${percent(excess)} in ${figure(seconds)} s`);
  return { seconds, excess, reached: reaches(cost, row) };
}

async function summarise(rows, effort) {
  const [{ family, class: kind }] = rows;
  const { seeds = 1, [effort]: target = {} } = TARGETS[family] ?? {};
  const results = [];
  for (const row of rows) {
    const posed = await pose(row);
    for (let seed = 1; seed <= seeds; seed++) results.push(await solveCase(row, posed, effort, seed));
  }
  const excesses = results.map(({ excess }) => excess);
  const seconds = results.map((result) => result.seconds);
  const wanted = target.missed === undefined ? undefined : results.length - target.missed;
  return {
    Family: kind ? `${family}, ${kind}` : family,
    Effort: effort,
    Runs: results.length,
    Reached: atLeast(results.filter(({ reached }) => reached).length, wanted, whole),
    'Mean excess': atMost(mean(excesses), target.mean, percent),
    'Worst excess': atMost(Math.max(...excesses), target.worst, percent),
    'Mean seconds': figure(mean(seconds)),
    'Most seconds': atMost(Math.max(...seconds), target.seconds, figure),
  };
}

export async function published(bench) {
  required(sharedPath('published/values.json'));
  const rows = publishedRows().filter(({ family }) => family in FAMILIES && bench.includes(family));
  const groupOf = (row) => `${row.family} ${row.class}`;
  const summaries = [];
  for (const group of new Set(rows.map(groupOf))) {
    const members = rows.filter((row) => groupOf(row) === group);
    for (const effort of bench.efforts) summaries.push(await summarise(members, effort));
  }
  table(summaries);
  say('Each case is solved once for each seed, all in one process.');
}
