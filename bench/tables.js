// Tables, pairs and graphs beyond the published families: node bench/tables.js [suite…] [--shrink N], after npm run build.
// Each call runs once. With --shrink, `sparse` makes fewer tables.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { solveMatrix } from 'ufl-webgpu';
import { publishedTable } from '../test/support/published-tables.js';
import { loadSource } from './load-source.js';
import { runSuites } from './support/command.js';
import { FLOORED_COUNTS, flooredDistances } from './support/inputs.js';
import { atMost, cost, figure, megabytes, percent, say, table, times, usualCells, whole } from './support/report.js';

const { optimise, optimumOf, Random, sparseTable } = await loadSource(
  'test/support/highs.js',
  'test/support/sparse-tables.js',
  'src/problem/random.ts',
);
const threads = 2;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

async function floored() {
  const rows = [];
  for (const name of ['fl1400', 'pcb3038']) {
    const costs = await flooredDistances(name);
    const solutions = [];
    for (const k of FLOORED_COUNTS) solutions.push(await solveMatrix(costs, { k, certify: true, threads }));
    const gaps = solutions.map(({ gap }) => gap);
    const seconds = solutions.map(({ stats }) => stats.seconds.solve - (stats.seconds.certify ?? 0));
    rows.push({
      Input: name,
      'Mean gap': atMost(mean(gaps), 0.0015, percent),
      'Worst gap': percent(Math.max(...gaps)),
      'Most seconds without the certificate': figure(Math.max(...seconds)),
    });
  }
  table(rows);
}

async function sparse({ shrink }) {
  const excesses = [];
  let refused = 0;
  for (let seed = 0; seed < 300; seed += shrink) {
    const { costs, calls } = sparseTable(new Random(seed), 150);
    for (const options of calls) {
      const solution = await solveMatrix(costs, { ...options, threads }).catch(() => void refused++);
      if (solution) excesses.push(solution.cost / optimumOf(costs, options) - 1 || 0);
    }
  }
  say(`${excesses.length + refused} calls, half of them at the least feasible k.`);
  table([
    {
      'Falsely infeasible': atMost(refused, 0, whole),
      Optimal: whole(excesses.filter((excess) => excess < 1e-9).length),
      'Mean excess': atMost(mean(excesses), 0.001, percent),
      'Worst excess': percent(Math.max(...excesses)),
    },
  ]);
}

function inNewProcess(name, ...values) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, ...values.map((value) => JSON.stringify(value))]));
}

function graph() {
  const { parts, wrong, seconds, peakBytes } = inNewProcess('network-once.js', 'roads', [100_000], { k: 500 });
  table([
    {
      Input: '100,000 road nodes, k = 500',
      Parts: whole(parts),
      'Wrong labels': atMost(wrong, 0, whole),
      Seconds: atMost(seconds, 30, figure),
      Memory: atMost(peakBytes, 5e8, megabytes),
    },
  ]);
}

/** Each client has 25 pairs, and there are about 10 clients to a site. */
function pairs() {
  const rowFor = (clients) => {
    const shape = [clients, Math.round(Math.sqrt(clients / 10)), 5];
    const result = inNewProcess('network-once.js', 'pairs', shape, { openingCost: 10 });
    return { Pairs: whole(25 * clients), ...usualCells(result) };
  };
  table([20_000, 100_000, 200_000].map(rowFor));
}

function dense() {
  const measure = (...values) => inNewProcess('dense-table.js', ...values);
  const goals = [{ k: 3 }, { k: 50 }, { k: 500 }, { openingCost: 1 }];
  const rowFor = (bits, goal) => {
    const { count, seconds, peakBytes, tableBytes } = measure(10_000, 2000, bits, goal);
    return {
      Table: `float${bits}`,
      Goal: JSON.stringify(goal),
      Facilities: whole(count),
      Seconds: figure(seconds),
      'Against a tenth of the cells': atMost(seconds / measure(3162, 632, bits, goal).seconds, 15, times),
      'Memory with the table': atMost(peakBytes, 2 * tableBytes + 2e8, megabytes),
    };
  };
  table([32, 64].flatMap((bits) => goals.map((goal) => rowFor(bits, goal))));
}

const BESIDE_HIGHS = 'pmed1 pmed7 pmed13 pmed19 1034ChessS 1034PCodesS 1023UnifS';

/** UFL_INSTANCES names other published tables. */
async function highs() {
  const rows = [];
  for (const name of (process.env.UFL_INSTANCES ?? BESIDE_HIGHS).split(' ')) {
    const { input, options } = await publishedTable(name);
    const { data, dimensions } = input;
    const ours = await solveMatrix(input, { ...options, threads });
    const costs = Array.from({ length: data.length / dimensions }, (_unset, row) =>
      data.subarray(row * dimensions, (row + 1) * dimensions),
    );
    const goal = options.k ? { kind: 'count', count: options.k } : { kind: 'price', sitePrices: options.openingCost };
    const started = performance.now();
    const theirs = optimise({ costs, standing: 0, goal }, { integral: true, seconds: 60 });
    rows.push({
      Instance: name,
      Cost: cost(ours.cost),
      Seconds: figure(ours.stats.seconds.solve),
      'Cost by HiGHS': theirs ? cost(theirs.cost) : 'unfinished',
      'Seconds by HiGHS': figure((performance.now() - started) / 1000),
    });
  }
  table(rows);
}

await runSuites({ floored, sparse, dense, highs, graph, pairs });
