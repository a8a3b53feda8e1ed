// The files that pose a problem for `solve --matrix`.
import { counted } from '../io/limits.js';
import type { CostFile } from '../io/types.js';
import { UflError } from '../problem/errors.js';
import type { SiteOptions } from '../problem/types.js';
import { describeInput, loadCosts, sourceName } from './input.js';
import { loadFurther, sitesPath, type ProblemFlags } from './problem.js';
import type { SummaryLine } from './summary.js';

export interface PosedTable {
  file: CostFile;
  options: SiteOptions;
  siteName?: (site: number) => string;
  summary: SummaryLine[];
}

export async function poseTable(path: string, flags: ProblemFlags): Promise<PosedTable> {
  const { sitePrices, effort, timeLimit } = flags;
  const listPath = sitesPath(flags);
  if (flags.sites === undefined ? sitePrices !== undefined : !listPath || !sitePrices) {
    throw new UflError(
      'invalid-option',
      "With --matrix the sites are the table's columns. To price them, give --sites FILE, with a row for each, and --site-prices COLUMN.",
    );
  }
  const file = await loadCosts(path, flags);
  const prices = listPath ? await loadPrices(listPath, sitePrices!, file, flags) : file.prices;
  const existing = flags.existing === undefined ? undefined : await loadSiteNumbers(flags.existing, file, flags);
  const named = file.columns.some((name) => !/^c\d+$/.test(name));
  return {
    file,
    options: { weights: file.weights, openingCost: prices, existing, effort, timeLimit },
    siteName: named ? (site) => file.columns[site] : undefined,
    summary: [
      ...describeInput(path, file, flags),
      ['Site prices', listPath && `${sitePrices} in ${sourceName(listPath)}`],
    ],
  };
}

/** Rows are matched to the table's columns by name where they have all its names, and else by order. */
async function loadPrices(
  path: string,
  column: string,
  { columns }: CostFile,
  flags: ProblemFlags,
): Promise<ArrayLike<number>> {
  const { points, names } = await loadFurther(path, { ...flags, skipInvalid: false }, { columns: [column] });
  const byName = new Map(Array.from(points.data, (price, row) => [names?.at(row), price]));
  if (columns.every((name) => byName.has(name))) return columns.map((name) => byName.get(name)!);
  if (points.data.length === columns.length) return points.data;
  throw new UflError(
    'invalid-file',
    `${sourceName(path)} has ${counted(points.data.length, 'price')}, but the table has ${counted(columns.length, 'site')}.`,
  );
}

async function loadSiteNumbers(path: string, { costs }: CostFile, flags: ProblemFlags): Promise<ArrayLike<number>> {
  const { data, dimensions } = (await loadFurther(path, flags, { preferredColumns: ['site'] })).points;
  if (dimensions === 1 && data.every((site) => Number.isInteger(site) && site >= 0 && site < costs.dimensions))
    return data;
  throw new UflError(
    'invalid-file',
    `${sourceName(path)}: with --matrix, --existing takes one column of site numbers, from 0 to ${costs.dimensions - 1}.`,
  );
}
