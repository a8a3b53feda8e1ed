import { UflError } from '../../problem/errors.js';
import { describeInput, inputFields, loadCosts, siteNamesOf, sourceName } from '../input.js';
import { sitesPath, type ProblemFlags } from '../problem.js';
import type { RowsToKeep } from '../results.js';
import { loadSiteColumn, loadSiteNumbers } from '../site-lists.js';
import type { Job } from './job.js';
import { withNames } from './names.js';

/** `--matrix` and `--pairs`. */
export async function tableJob(path: string, flags: ProblemFlags, keep: RowsToKeep): Promise<Job> {
  const { sitePrices, effort, timeLimit } = flags;
  const listPath = sitesPath(flags);
  if (flags.sites === undefined ? sitePrices !== undefined : !listPath || !sitePrices) {
    throw new UflError(
      'invalid-option',
      'A cost table names its own sites. To price them, give --sites FILE, with a row for each, and --site-prices COLUMN.',
    );
  }
  const file = await loadCosts(path, flags, { keepRows: keep.input ? 'all' : undefined });
  const siteNames = siteNamesOf(file);
  const prices = listPath ? await loadSiteColumn(listPath, sitePrices!, siteNames, flags) : file.prices;
  const existing = flags.existing === undefined ? undefined : await loadSiteNumbers(flags.existing, siteNames, flags);
  const options = { weights: file.weights, openingCost: prices, existing, effort, timeLimit };
  const named = siteNames.some((name) => !/^c\d+$/.test(name));
  const { solveMatrix, solvePairs } = await import('../../index.js');
  return {
    summary: [
      ...describeInput(path, file, flags),
      ['Site prices', listPath && `${sitePrices} in ${sourceName(listPath)}`],
    ],
    fields: inputFields(file, flags),
    context: {
      weights: file.weights,
      names: file.names,
      skipped: file.skipped,
      rows: file.rows,
      siteName: named ? (site) => siteNames[site] : undefined,
      existing: existing && { count: existing.length },
    },
    hasSitePrices: prices !== undefined,
    k: prices || 'pairs' in file ? undefined : file.k,
    run(search) {
      const all = { ...options, ...search };
      const solving = 'pairs' in file ? solvePairs(file.pairs, all) : solveMatrix(file.costs, all);
      // Names count skipped rows too, and the library does not.
      return file.names && file.skipped.length === 0 ? withNames(file.names, solving) : solving;
    },
  };
}
