// This build beside another checkout's, to show that a change loses nothing: npm run bench -- --against DIR
import { existsSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { range, sum } from '../../test/support/plain.js';
import { load, saveCall } from '../against/exchange.js';
import { allRows } from '../against/rows.js';
import { median, THREADS } from '../support/bench.js';
import { costOf } from '../support/cost.js';
import { atMost, figure, say, table, times } from '../support/report.js';

const MOST_COST = 1.0002;
const MOST_TIME = 1.15;
const HERE = fileURLToPath(new URL('../..', import.meta.url));
const CALL_ONCE = fileURLToPath(new URL('../against/call-once.js', import.meta.url));

const mean = (values) => sum(values) / values.length;

function plainCost({ call, input, options }, { labels, sites, facilities }) {
  const { weights, metric, openingCost } = options;
  const prices = typeof openingCost === 'object' ? openingCost : undefined;
  const problem = { points: input, weights, metric, prices, isTable: call === 'solveMatrix' };
  return costOf(problem, sites ? { labels, sites } : { labels, centres: facilities.data }, openingCost).cost;
}

async function callOnce(bench, entry, { folder, posed }, options) {
  await bench.runScript(CALL_ONCE, [entry, folder, JSON.stringify({ ...options, threads: THREADS, backend: 'cpu' })]);
  const answer = load(folder, 'answer');
  const cost = posed.costOf?.(answer) ?? plainCost(posed, answer);
  if (!(Math.abs(answer.cost - cost) <= 1e-7 * cost))
    throw new Error(`An answer of ${entry} costs ${cost}, not the ${answer.cost} that it claims.`);
  return { cost, seconds: answer.seconds };
}

/** For each build, the mean cost and the median time. Each run has its own seed, and the builds take turns to go first. */
async function measure(bench, entries, saved, effort, turn) {
  const runs = entries.map(() => []);
  for (const run of range(bench.runs))
    for (const build of (turn + run) % 2 === 0 ? [0, 1] : [1, 0])
      runs[build].push(await callOnce(bench, entries[build], saved, { effort, seed: run + 1 }));
  return runs.map((own) => ({
    cost: mean(own.map(({ cost }) => cost)),
    seconds: median(own.map(({ seconds }) => seconds)),
  }));
}

function summarise(name, effort, results) {
  const ratios = results.map(([ours, theirs]) => ours.cost / theirs.cost);
  const [ours, theirs] = [0, 1].map((build) => sum(results.map((result) => result[build].seconds)));
  const summary = {
    Row: name,
    Effort: effort,
    Cases: results.length,
    'Mean cost ratio': atMost(mean(ratios), MOST_COST, (ratio) => ratio.toFixed(5)),
    'Worst cost ratio': Math.max(...ratios).toFixed(5),
    Seconds: figure(ours),
    "The other's seconds": figure(theirs),
    'Time ratio': atMost(ours / theirs, MOST_TIME, times),
  };
  console.error(Object.values(summary).join(' | '));
  return summary;
}

async function compareRow(bench, entries, { name, efforts, cases }) {
  const chosen = efforts.filter((effort) => bench.efforts.includes(effort));
  if (chosen.length === 0) return [];
  const results = chosen.map(() => []);
  for (const [turn, pose] of cases.entries()) {
    const saved = { posed: await pose(bench.shrink), folder: bench.newFolder() };
    saveCall(saved.folder, saved.posed);
    for (const [at, effort] of chosen.entries()) results[at].push(await measure(bench, entries, saved, effort, turn));
    rmSync(saved.folder, { recursive: true });
  }
  return chosen.map((effort, at) => summarise(name, effort, results[at]));
}

export async function against(bench) {
  if (!bench.against) return say('Skipped: --against names no other checkout.');
  const entries = [HERE, bench.against].map((folder) => resolve(folder, 'dist/node/index.js'));
  for (const entry of entries) if (!existsSync(entry)) throw new Error(`${entry} is missing: run npm run build there.`);
  const rows = allRows();
  const chosen = rows.filter(({ group, name }) => bench.includes(group) || bench.includes(name));
  if (chosen.length === 0)
    throw new Error(`--only takes ${[...new Set(rows.flatMap(({ group, name }) => [group, name]))].join(', ')}.`);
  table(await bench.each(chosen, (row) => compareRow(bench, entries, row)));
  say(`Ratios are this build's over that of ${bench.against}. Seconds are summed over a row's cases.
Run i has the seed i in both builds. A case's cost is the mean over its runs.`);
}
