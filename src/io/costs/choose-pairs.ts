// Tells a long table, with a row for each pair of client and site, from a table with a column for each site.
import { quote } from '../../problem/errors.js';
import { badFile } from '../limits.js';
import type { Input } from '../source/input.js';
import { isCost, isDemand, isDestination, isIdentifier, isOrigin, isRowCounter } from '../table/column-names.js';
import { findColumn, namesOf } from '../table/find-columns.js';
import type { Column } from '../table/layout.js';
import { chooseEdgeColumns } from './choose-edges.js';

export interface PairColumns {
  client: number;
  site: number;
  cost: number;
}

const PAIRS_ADVICE = '--pairs CLIENT,SITE,COST';
/** A long table has two keys, a cost and a few more figures. */
const MOST_COLUMNS = 8;
const LEAST_ROWS_OF_A_GRID = 4;
const LEAST_SHARE_OF_A_GRID = 0.6;

const distinctCount = ({ sample = [] }: Column): number => new Set(sample).size;
const repeats = (column: Column): boolean => distinctCount(column) < (column.sample?.length ?? 0);

/** The columns that `--pairs` or the usual headers name. Undefined for a table with a column for each site. */
export function choosePairColumns(columns: Column[], free: number[], input: Input): PairColumns | undefined {
  const { options, notes, longTable } = input;
  const given = options.pairs ?? (longTable && options.columns);
  if (given) {
    if (given.length !== 3) throw badFile('--columns must name three columns: the two ends and the cost.');
    const [client, site, cost] = given.map((name) =>
      findColumn(columns, name, options.pairs ? '--pairs' : '--columns')!,
    );
    if (new Set([client, site, cost]).size < 3) throw badFile('the same column is named twice.');
    return { client, site, cost };
  }
  if (longTable === 'edges') return chooseEdgeColumns(columns, free, input);
  const called = (test: (name: string) => boolean): number[] => free.filter((column) => test(columns[column].name));
  const [clients, sites] = [called(isOrigin), called(isDestination)];
  const numbers = free.filter((column) => {
    const { name, numeric, index } = columns[column];
    return (
      numeric && !index && ![isOrigin, isDestination, isDemand, isRowCounter, isIdentifier].some((test) => test(name))
    );
  });
  const namedCosts = numbers.filter((column) => isCost(columns[column].name));
  const [client, site] = [clients[0], sites[0]];
  // A site of a wide table may be called Depot.
  const isLong =
    client !== undefined &&
    site !== undefined &&
    (longTable !== undefined || namedCosts.length > 0 || !columns[site].numeric || repeats(columns[client]));
  if (!isLong && longTable)
    throw badFile(`its headers do not tell the client from the site: ${namesOf(columns)}. Give ${PAIRS_ADVICE}.`);
  if (!isLong) return void checkForGrid(columns, free, input);

  const costs = namedCosts.length > 0 ? namedCosts : numbers;
  if (costs.length !== 1) {
    const choice = costs.length > 0 ? `any of ${namesOf(columns, costs)} could be` : 'no column is';
    throw badFile(`it has a row for each pair, but ${choice} the cost. Name the columns with ${PAIRS_ADVICE}.`);
  }
  const [clientName, siteName, costName] = [client, site, costs[0]].map((column) => quote(columns[column].name));
  notes.push(
    `Each row was taken as a pair: the client ${clientName}, the site ${siteName} and the cost ${costName}. ${PAIRS_ADVICE} names others.`,
  );
  return { client, site, cost: costs[0] };
}

/** Two columns whose values combine, each with most of the other's and only once, are the keys of a long table. */
function checkForGrid(columns: Column[], free: number[], { notes }: Input): void {
  if (free.length < 3 || free.length > MOST_COLUMNS) return;
  const isKey = (column: Column): boolean =>
    !column.numeric || isIdentifier(column.name) || (column.sample ?? []).every((cell) => /^\d+$/.test(cell));
  const keys = free.filter((column) => isKey(columns[column]) && !columns[column].empty);
  const pairs = keys.flatMap((first, i) => keys.slice(i + 1).map((second) => [first, second]));
  const grid = pairs.find(([first, second]) => formsGrid(columns[first], columns[second]));
  if (!grid) return;
  const doubt = `${namesOf(columns, grid)} combine as in a table with a row for each pair`;
  const advice = `If it is one, give ${PAIRS_ADVICE}; if not, name the sites with --columns.`;
  if (grid.every((column) => columns[column].numeric)) notes.push(`${doubt}. ${advice}`);
  else throw badFile(`${doubt}. ${advice}`);
}

function formsGrid(first: Column, second: Column): boolean {
  const rows = first.sample?.length ?? 0;
  if (rows < LEAST_ROWS_OF_A_GRID || rows !== second.sample?.length) return false;
  // The first rows of a large table may all belong to one client.
  const oneLongRun = rows >= 100 && [first, second].some((column) => distinctCount(column) === 1 && !column.numeric);
  if (!(repeats(first) && repeats(second)) && !oneLongRun) return false;
  const combinations = new Set(first.sample!.map((cell, row) => `${cell}\n${second.sample![row]}`));
  return combinations.size === rows && rows >= LEAST_SHARE_OF_A_GRID * distinctCount(first) * distinctCount(second);
}
