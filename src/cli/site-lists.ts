// Files that say more about the sites of a cost table.
import { lookOf } from '../io/costs/numbering.js';
import { counted } from '../io/limits.js';
import { listNames } from '../io/table/column-names.js';
import { UflError } from '../problem/errors.js';
import { rowCount } from '../problem/points.js';
import type { InputFlags } from './flags.js';
import { sourceName } from './input.js';
import { loadFurther } from './problem.js';
import { warn } from './progress.js';

const folded = (name: string): string => lookOf(name).toLowerCase();

/** A number for each site. Rows are matched to sites by name, or by order where no name matches. */
export async function loadSiteColumn(
  path: string,
  column: string,
  sites: string[],
  flags: InputFlags,
): Promise<number[]> {
  const options = { columns: [column], keepRows: 'attributes', metric: 'euclidean' } as const;
  const { points, rows } = await loadFurther(path, { ...flags, skipInvalid: false }, options);
  const values = Array.from(points.data);
  const refuse = (reason: string): UflError => new UflError('invalid-file', `${sourceName(path)} ${reason}.`);

  // Any column may hold the names, so the one that has most of them is taken.
  const cells = values.map((_value, row) => rows?.at(row) ?? []);
  const keys = new Set(sites).size > new Set(sites.map(folded)).size ? (name: string) => name : folded;
  const matches = (rows?.columns ?? []).map(({ numeric }, i) => {
    const names = cells.map((row) => keys(String(row[i] ?? '')));
    const known = new Set(names);
    return { names, numeric, missing: sites.filter((site) => !known.has(keys(site))) };
  });
  const [best] = matches
    .filter(({ numeric, missing }) => missing.length < (numeric ? 1 : sites.length))
    .sort((a, b) => a.missing.length - b.missing.length);
  if (best) {
    if (best.missing.length > 0)
      throw refuse(`has no row for ${counted(best.missing.length, 'site')}: ${listNames(best.missing, 5)}`);
    const rowOf = new Map(best.names.map((name, row) => [name, row]));
    const wanted = new Set(sites.map(keys));
    const repeated = best.names.find((name, row) => wanted.has(name) && values[rowOf.get(name)!] !== values[row]);
    if (repeated !== undefined) throw refuse(`has rows for ${listNames([repeated])} that differ in ${column}`);
    return sites.map((site) => values[rowOf.get(keys(site))!]);
  }
  if (values.length !== sites.length)
    throw refuse(`has ${counted(values.length, 'row')}, but the table has ${counted(sites.length, 'site')}`);
  if (matches.some(({ numeric }) => !numeric) && sites.some((name) => !/^c\d+$/.test(name)))
    warn(`${sourceName(path)}: No name in it is a site of the table, so its rows were matched by order.`);
  return values;
}

/** The sites that an earlier `--out-facilities` lists. Their names hold even where the table's order has changed. */
export async function loadStartSites(path: string, sites: string[], flags: InputFlags): Promise<ArrayLike<number>> {
  if (path === '-') return loadSiteNumbers(path, sites, flags, '--start');
  const { points, rows } = await loadFurther(path, flags, { preferredColumns: ['site'], keepRows: 'attributes' });
  const column = rows?.columns.findIndex(({ name }) => name === 'site_name') ?? -1;
  if (column < 0) return loadSiteNumbers(path, sites, flags, '--start');
  const numberOf = new Map(sites.map((name, site) => [name, site]));
  const names = Array.from({ length: rowCount(points) }, (_unset, row) => String(rows!.at(row)[column]));
  const unknown = names.filter((name) => !numberOf.has(name));
  if (unknown.length > 0) warn(`${sourceName(path)}: These are no sites of the table: ${listNames(unknown, 5)}.`);
  return names.flatMap((name) => numberOf.get(name) ?? []);
}

export async function loadSiteNumbers(
  path: string,
  sites: string[],
  flags: InputFlags,
  flag = '--existing',
): Promise<ArrayLike<number>> {
  const { data, dimensions } = (await loadFurther(path, flags, { preferredColumns: ['site'] })).points;
  if (dimensions === 1 && data.every((site) => Number.isInteger(site) && site >= 0 && site < sites.length)) return data;
  throw new UflError(
    'invalid-file',
    `${sourceName(path)}: with a cost table, ${flag} takes one column of site numbers, from 0 to ${sites.length - 1}.`,
  );
}
