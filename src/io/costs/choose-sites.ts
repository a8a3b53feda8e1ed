// Which columns of a cost table are sites. None is left out or made up without a note.
import { quote } from '../../problem/errors.js';
import type { Input } from '../source/input.js';
import { isClient, isCost, isIdentifier, isOrigin, isRemark, isRowCounter, isSum } from '../table/column-names.js';
import { demandDoubt } from '../table/doubts.js';
import { namesOf } from '../table/find-columns.js';
import { countsUp, positionName, type Column } from '../table/layout.js';
import { parseItem } from '../text/lists.js';
import { isMissing, looksNumeric, parseNumber } from '../text/numbers.js';

const LEAST_ROWS_TO_TELL_IDS = 3;

/** A site may have any name, such as Key or No. 2, so only the first column is judged by its name. */
export function chooseSites(
  columns: Column[],
  free: number[],
  givenNames: number | undefined,
  input: Input,
): { coordinates: number[]; names?: number } {
  const { notes, options } = input;
  const firstNamesRows = free[0] === 0 && namesRows(columns, givenNames !== undefined, notes);
  const others = free.filter((column) => !(column === 0 && firstNamesRows) && !/^id$/i.test(columns[column].name));
  const sites = others.filter((column) => mayHoldCosts(columns[column]));
  const texts = others.filter((column) => !mayHoldCosts(columns[column]));
  // Where no earlier column names the rows, the first of text does.
  const leftOut = texts.slice(firstNamesRows || givenNames !== undefined ? 0 : 1);
  if (leftOut.length > 0)
    notes.push(
      `Left out, as the first rows hold only text there: ${namesOf(columns, leftOut)}. --columns names the sites.`,
    );

  const total = sites.find((column) => isSum(columns[column].name));
  if (total !== undefined) {
    const name = quote(columns[total].name);
    const parts = sites.filter((column) => column !== total).map((column) => columns[column]);
    if (addsUp(parts, columns[total])) {
      sites.splice(sites.indexOf(total), 1);
      notes.push(`The column ${name} is the sum of the others, so it was left out.`);
    } else notes.push(`The column ${name} was taken as a site. If it is none, name the sites with --columns.`);
  }
  const demand = demandDoubt(
    sites.map((column) => columns[column]),
    'site',
    options,
  );
  if (demand) notes.push(demand);
  const remarks = sites.filter((column) => isRemark(columns[column].name));
  if (remarks.length > 0)
    notes.push(`Taken as sites: ${namesOf(columns, remarks)}. If they are none, name the sites with --columns.`);
  if (sites.length === 1 && isCost(columns[sites[0]].name))
    notes.push(`${quote(columns[sites[0]].name)} was taken as the only site. For a row for each pair, give --pairs.`);
  const labelsRows = firstNamesRows && !texts.some((column) => isIdentifier(columns[column].name));
  return { coordinates: sites, names: labelsRows ? 0 : undefined };
}

/**
 * One number makes a site, so that stray text there is an error.
 * So do cells that are all empty or all a mark like x.
 */
function mayHoldCosts({ numeric, sample }: Column): boolean {
  if (numeric || !sample) return numeric;
  const filled = sample.filter((cell) => !isMissing(cell));
  return filled.some(looksNumeric) || filled.every((cell) => /^[x×*/–—]+$/i.test(cell));
}

function namesRows(columns: Column[], hasNames: boolean, notes: string[]): boolean {
  const { name, numeric, index, sample = [] } = columns[0];
  if (index || [isClient, isOrigin, isIdentifier, isRowCounter].some((test) => test(name))) return true;
  const distinct = new Set(sample).size === sample.length;
  const asNames = `The first column, ${quote(name)}, was taken to name the clients. If it is a site, give --columns.`;
  if (!numeric) {
    if (sample.length > 0 && sample.every(isMissing)) return false;
    if (!distinct && sample.some(looksNumeric)) notes.push(asNames);
    return true;
  }
  const mayBeIds = distinct && sample.length > 1 && sample.every((cell) => /^\d+$/.test(cell));
  if (hasNames || !mayBeIds || columns.length < 2 || hasZeroDiagonal(columns)) return false;

  // Headers such as S1, S2, S3 are of one kind.
  const kinds = columns.map((column) => column.name.replace(/\d+/g, '0').replace(/^\p{L}$/u, 'A'));
  const unnamed = name === positionName(0);
  if (!unnamed && kinds[0] === kinds[1]) return false;
  const standsApart = columns.length > 2 && kinds[1].includes('0') && kinds[1] === kinds[2];
  const counts = sample.length >= LEAST_ROWS_TO_TELL_IDS && countsUp(sample);
  const padded = sample.some((cell) => /^0\d/.test(cell));
  if (!unnamed && (counts || standsApart || padded)) {
    notes.push(asNames);
    return true;
  }
  const rises = sample.every((cell, row) => row === 0 || Number(cell) > Number(sample[row - 1]));
  if (!unnamed || (rises && sample.length >= LEAST_ROWS_TO_TELL_IDS))
    notes.push(
      `The first column, ${quote(name)}, was taken as a site. If it holds the clients' ids, give --name-column 1.`,
    );
  return false;
}

/** Distances among the same places, with no row or column of ids. */
export function hasZeroDiagonal(columns: Column[]): boolean {
  const diagonal = columns.slice(0, columns[0].sample?.length).map(({ sample }, i) => sample?.[i] ?? '0');
  return diagonal.length >= LEAST_ROWS_TO_TELL_IDS && diagonal.every((cell) => parseItem(cell) === 0);
}

/** Whether the sum is right, to within the rounding of its parts. */
export function isSumOf(parts: number[], total: number): boolean {
  const sum = parts.filter(Number.isFinite).reduce((a, b) => a + b, 0);
  return parts.length > 1 && Math.abs(sum - total) <= 0.01 * total;
}

function addsUp(parts: Column[], { sample = [] }: Column): boolean {
  const holdsWith = (parse: (cell: string) => number): boolean =>
    sample.every((total, row) =>
      isSumOf(
        parts.map((part) => parse(part.sample?.[row] ?? '')),
        parse(total),
      ),
    );
  return (
    sample.length > 0 &&
    [parseItem, (cell: string) => parseNumber(cell), (cell: string) => parseNumber(cell, ',')].some(holdsWith)
  );
}
