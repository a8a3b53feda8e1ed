// Costs against the best known ones.
import { readFileSync } from 'node:fs';
import { sharedPath } from '../../test/support/shared-data.js';
import { product } from '../support/bench.js';
import { orLibrary, reference, references, required, rotated } from '../support/inputs.js';
import { atMost, figure, percent, say, table, times, usualCells, whole } from '../support/report.js';

/** The connection cost of the reference solution of pcb3038 that has 100 facilities. */
const PCB_100_MEDIANS = 351_718;
/** Published optima end at the third decimal. */
const OPTIMUM_ROUNDING = 0.001;

async function bothEfforts(bench, problem, options, best, limits) {
  const [usual, longest] = await bench.measure(
    problem,
    ['default', 'best'].map((effort) => product({ ...options, effort })),
  );
  return {
    Facilities: whole(usual.count),
    Default: atMost(usual.cost / best - 1, limits.default, percent),
    Seconds: figure(usual.seconds),
    Best: atMost(longest.cost / best - 1, limits.best, percent),
    'Time of best': atMost(longest.seconds / usual.seconds, limits.time, times),
  };
}

async function referenceTable(bench, options, field, limitsFor) {
  table(
    await bench.each(
      references().filter((row) => row[field]),
      async (row) => ({
        Input: row.input.name,
        Price: whole(row.openingCost),
        ...(await bothEfforts(bench, row, options, row[field], limitsFor(row))),
      }),
    ),
  );
}

async function publishedOptima(bench) {
  const optima = JSON.parse(readFileSync(required(sharedPath('orlib/optima.json')), 'utf8'));
  table(
    await bench.each(Object.entries(optima), async ([name, optimum]) => {
      const limits = { default: 0.001, best: OPTIMUM_ROUNDING / optimum };
      return {
        Input: name,
        ...(await bothEfforts(bench, { input: orLibrary(name) }, { call: 'solveMatrix' }, optimum, limits)),
      };
    }),
  );
}

async function otherForms(bench) {
  const [usa, pcb] = [reference('usa13509', 20_000), reference('pcb3038', 2000)];
  const forms = [
    {
      ...usa,
      how: 'price 20,000, `solveMetric`',
      options: { call: 'solveMetric' },
      best: usa.bestAtPoints,
      mostPairs: 0.1,
    },
    { input: pcb.input, how: 'k = 100', options: { k: 100 }, best: PCB_100_MEDIANS },
    { ...pcb, input: rotated(pcb.input, 256), how: 'price 2,000', best: pcb.bestAnywhere },
  ];
  table(
    await bench.each(forms, async ({ how, options, best, mostPairs, ...problem }) => {
      const [result] = await bench.measure(problem, [product(options)]);
      const asked = mostPairs && { 'Pairs asked for': atMost(result.shareOfPairs, mostPairs, percent) };
      return {
        Input: `${problem.input.name}, ${how}`,
        ...usualCells(result),
        Default: atMost(result.cost / best - 1, 0.005, percent),
        ...asked,
      };
    }),
  );
}

export async function quality(bench) {
  say('Cost above the best known, with facilities anywhere:');
  await referenceTable(bench, {}, 'bestAnywhere', ({ metric }) =>
    metric ? { default: 0.005 } : { default: 0.005, best: 0.0005, time: 20 },
  );
  say('With facilities at points:');
  await referenceTable(bench, { sites: 'points' }, 'bestAtPoints', () => ({ default: 0.004, best: 0.0005 }));
  say('Other forms of the same problems:');
  await otherForms(bench);
  say("Cost above OR-Library's published optima:");
  await publishedOptima(bench);
}
