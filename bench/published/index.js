// Every published family that the product can pose, and what is asked of each effort on it.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { sharedPath } from '../../test/support/shared-data.js';
import { CAPACITY_FAMILIES } from './capacities.js';
import { POINT_FAMILIES } from './points.js';
import { TABLE_FAMILIES } from './tables.js';

/**
 * By name: a function from a row of values.json and its file's text to `{ call, input, options }`. It may add
 * `costOf(solution)`, which checks an answer and gives its cost, where that is more than distances and prices.
 */
export const FAMILIES = { ...POINT_FAMILIES, ...TABLE_FAMILIES, ...CAPACITY_FAMILIES };

/** `mean` and `worst` limit the excess, `seconds` the slowest case, and `missed` the cases above their value. */
export const TARGETS = {
  birch: { seeds: 3, default: { mean: 2e-4, worst: 1e-3, seconds: 2 }, best: { missed: 0 } },
  fl1400: { default: { mean: 1e-3, worst: 4e-3 }, best: { mean: 1e-4 } },
  weber: { default: { mean: 2e-4 }, best: { mean: 1e-5 } },
  pmed: { default: { mean: 2e-4, worst: 2e-3, seconds: 1 }, best: { missed: 0, seconds: 10 } },
  'koerkel-ghosh': { default: { mean: 1e-4, seconds: 1 }, best: { missed: 1, seconds: 10 } },
  capacitated: { default: { mean: 0.012, worst: 0.03, seconds: 5 }, best: { mean: 0.003, seconds: 60 } },
  holmberg: { default: { mean: 0.005 }, best: { mean: 5e-4 } },
  yang: { default: { mean: 0.005 }, best: { mean: 5e-4 } },
  'capacitated-large': { default: { worst: 0.005, seconds: 30 }, best: { missed: 0 } },
  kochetov: { default: { mean: 0.03, seconds: 1 }, best: { mean: 0.005, seconds: 10 } },
};

TARGETS['pmed-graph'] = TARGETS.pmed;

/** The pmed files come twice: as tables, and as the graphs that they are. */
export function publishedRows() {
  const rows = JSON.parse(readFileSync(sharedPath('published/values.json'), 'utf8'));
  return [...rows, ...rows.filter(({ family }) => family === 'pmed').map((row) => ({ ...row, family: 'pmed-graph' }))];
}

export function pose(row) {
  const bytes = readFileSync(sharedPath(`published/${row.file}`));
  return FAMILIES[row.family](row, String(row.file.endsWith('.gz') ? gunzipSync(bytes) : bytes));
}

/** Whether a cost is no more than the row's value, to the decimals that it was published with. */
export function reaches(cost, { value }) {
  const decimals = String(value).split('.')[1]?.length ?? 0;
  return cost <= value + Math.max(0.5 / 10 ** decimals, 1e-8 * value);
}
