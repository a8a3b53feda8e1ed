import { UflError } from '../../problem/errors.js';
import { describeInput, inputFields, loadCosts, siteNamesOf, sourceName } from '../input.js';
import { capacityFinder, checkLimitFlags, limitOptions } from '../limits.js';
import { sitesPath, type ProblemFlags } from '../problem.js';
import type { RowsToKeep } from '../results.js';
import { loadSiteColumn, loadSiteNumbers, loadStartSites } from '../site-lists.js';
import type { Job } from './job.js';
import { withNames } from './names.js';

/** `--matrix` and `--pairs`. */
export async function tableJob(path: string, flags: ProblemFlags, keep: RowsToKeep): Promise<Job> {
  const { sitePrices, siteCapacities, effort, timeLimit } = flags;
  const listPath = sitesPath(flags);
  const column = sitePrices ?? siteCapacities;
  const isHalfGiven = flags.sites === undefined ? column !== undefined : !listPath || !column;
  if (isHalfGiven) {
    throw new UflError(
      'invalid-option',
      'A cost table names its own sites. To price them, give --sites FILE, with a row for each, and --site-prices COLUMN. --site-capacities COLUMN works likewise.',
    );
  }
  checkLimitFlags(flags, true, false);
  const file = await loadCosts(path, flags, { demands: flags.demands, keepRows: keep.input ? 'all' : undefined });
  const siteNames = siteNamesOf(file);
  const loadColumn = async (name?: string): Promise<number[] | undefined> =>
    name === undefined ? undefined : loadSiteColumn(listPath!, name, siteNames, flags);
  const prices = (await loadColumn(sitePrices)) ?? file.prices;
  const limits = limitOptions(flags, { demands: file.demands, capacities: await loadColumn(siteCapacities) });
  const start = flags.start === undefined ? undefined : await loadStartSites(flags.start, siteNames, flags);
  const existing = flags.existing === undefined ? undefined : await loadSiteNumbers(flags.existing, siteNames, flags);
  const options = { weights: file.weights, openingCost: prices, existing, start, ...limits, effort, timeLimit };
  const named = siteNames.some((name) => !/^c\d+$/.test(name));
  const { solveMatrix, solvePairs } = await import('../../index.js');
  return {
    summary: [
      ...describeInput(path, file, flags),
      ['Site prices', sitePrices && `${sitePrices} in ${sourceName(listPath!)}`],
    ],
    fields: inputFields(file, flags),
    context: {
      weights: file.weights,
      capacityOf: capacityFinder(limits),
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
