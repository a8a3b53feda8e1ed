import { quote, UflError } from '../../problem/errors.js';
import type { Metric } from '../../problem/types.js';
import { badFile } from '../limits.js';
import type { Input } from '../source/input.js';
import {
  isAxis,
  isClient,
  isDemand,
  isIdentifier,
  isLatitude,
  isLongitude,
  isRowCounter,
  listNames,
} from './column-names.js';
import { positionName, type Column, type Layout } from './layout.js';

/** The role of each column that is read, by position. */
export interface Choice {
  coordinates: number[];
  metric: Metric;
  weights?: number;
  prices?: number;
  names?: number;
}

export function chooseColumns(layout: Layout, input: Input): Choice {
  const { columns } = layout;
  const { options, purpose } = input;
  const single = (wanted: string | undefined, flag: string): number | undefined => {
    if (wanted === undefined) return undefined;
    const found = findColumns(columns, wanted, flag);
    if (found.length > 1)
      throw new UflError(
        'invalid-option',
        `${flag} takes one column, but ${quote(wanted)} stands for ${found.length}.`,
      );
    return found[0];
  };
  const weights = single(options.weights, '--weights');
  const prices = single(options.prices, '--site-prices');
  const names = single(options.nameColumn, '--name-column');
  const free = [...columns.keys()].filter((column) => column !== weights && column !== prices && column !== names);

  const given = options.columns?.flatMap((wanted) => findColumns(columns, wanted, '--columns'));
  if (given && new Set(given).size < given.length)
    throw new UflError('invalid-option', '--columns names a column twice.');
  let coordinates =
    given ?? (purpose === 'costs' ? costColumns(columns, free, input) : defaultCoordinates(layout, free, input));
  if (coordinates.length === 0) {
    const wanted = purpose === 'costs' ? 'costs' : 'coordinates';
    throw badFile(
      `no column holds ${wanted}, one number in each cell. The columns are ${namesOf(columns)}; choose with --columns.`,
    );
  }

  let metric: Metric = 'euclidean';
  if (purpose === 'points') {
    const [first, second] = coordinates.map((column) => columns[column].name);
    if (coordinates.length === 2 && isLongitude(first) && isLatitude(second))
      [coordinates, metric] = [coordinates.toReversed(), 'haversine'];
    else if (coordinates.length === 2 && isLatitude(first) && isLongitude(second)) metric = 'haversine';
    else metric = layout.metric ?? metric;
  }
  const taken = new Set(coordinates);
  return {
    coordinates,
    metric,
    weights,
    prices,
    names:
      names ??
      nameColumn(
        columns,
        free.filter((column) => !taken.has(column)),
      ),
  };
}

function namesOf(columns: Column[], positions = [...columns.keys()]): string {
  return listNames([...new Set(positions.map((column) => columns[column].list ?? columns[column].name))]);
}

function findColumns(columns: Column[], wanted: string, flag: string): number[] {
  const all = [...columns.keys()];
  const fold = (name?: string): string | undefined => name?.trim().normalize().toLowerCase();
  const exact = all.filter((column) => columns[column].name === wanted);
  const named = exact.length > 0 ? exact : all.filter((column) => fold(columns[column].name) === fold(wanted));
  if (named.length > 1)
    throw badFile(
      `${named.length} columns are called ${quote(wanted)}. Give ${flag} a position, such as ${named[0] + 1}.`,
    );
  const found = named.length > 0 ? named : all.filter((column) => fold(columns[column].list) === fold(wanted));
  if (found.length > 0) return found;

  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(wanted) ?? [];
  if (+first >= 1 && +first <= +last && +last <= columns.length) return all.slice(+first - 1, +last);
  throw new UflError(
    'invalid-option',
    `${flag}: there is no column ${quote(wanted)}. The columns are ${namesOf(columns)}.`,
  );
}

function defaultCoordinates({ columns, coordinates }: Layout, free: number[], input: Input): number[] {
  const { options } = input;
  const positions = new Map(free.map((column) => [columns[column].name.toLowerCase(), column]));
  const preferred = options.preferredColumns?.map((name) => positions.get(name.toLowerCase()) ?? -1);
  // Names that only state a position say nothing about what a column holds.
  const named = columns.some(({ name }, column) => name !== positionName(column));
  if (named && preferred && !preferred.includes(-1) && new Set(preferred).size === preferred.length) return preferred;
  if (coordinates) return coordinates;

  const called = (test: (name: string) => boolean): number[] =>
    free.filter((column) => !columns[column].list && test(columns[column].name));
  const unique = (groups: number[][]): number[] => {
    if (groups.every((group) => group.length <= 1)) return groups.flat();
    throw badFile(
      `several columns could be the coordinates: ${namesOf(columns, groups.flat())}. Choose with --columns.`,
    );
  };
  const place = [isLatitude, isLongitude].map(called);
  const axes = isAxis.map(called);
  const hasAxes = axes[0].length > 0 && axes[1].length > 0;
  const wantsPlane = hasAxes && options.metric !== undefined && options.metric !== 'haversine';
  if (place[0].length > 0 && place[1].length > 0 && !wantsPlane) return unique(place);
  if (hasAxes) return options.metric === 'haversine' ? unique([axes[1], axes[0]]) : unique(axes);

  const numbers = measurements(columns, free);
  const listed = numbers.filter((column) => columns[column].list !== undefined);
  if (new Set(listed.map((column) => columns[column].list)).size > 1) {
    throw badFile(`several lists could be the coordinates: ${namesOf(columns, listed)}. Choose with --columns.`);
  }
  return listed.length > 0 ? listed : noteDoubts(columns, numbers, free, 'coordinate', input);
}

/** A site may have any name, such as Key or No. 2, so only the first column is judged by its name. */
function costColumns(columns: Column[], free: number[], input: Input): number[] {
  const namesRows = ({ name, index }: Column): boolean =>
    index === true || [isClient, isIdentifier, isRowCounter].some((test) => test(name));
  const sites = free.filter(
    (column) =>
      columns[column].numeric && !(column === 0 && namesRows(columns[0])) && !/^id$/i.test(columns[column].name),
  );
  return noteDoubts(columns, sites, free, 'site', input);
}

/** Where all numbers are taken, the user hears of a column that may be in or out by mistake. */
function noteDoubts(
  columns: Column[],
  taken: number[],
  free: number[],
  role: string,
  { notes, options }: Input,
): number[] {
  const demand = options.weights === undefined ? taken.find((column) => isDemand(columns[column].name)) : undefined;
  if (demand !== undefined)
    notes.push(
      `The column ${quote(columns[demand].name)} was taken as a ${role}. If it is each row's demand, name it with --weights.`,
    );
  const empty = free.filter((column) => columns[column].empty);
  if (empty.length > 0)
    notes.push(
      `Left out, as the first rows have no value there: ${namesOf(columns, empty)}. --columns chooses the columns.`,
    );
  return taken;
}

/** The numeric columns that neither identify a row nor are the figures that a written facility carries. */
function measurements(columns: Column[], free: number[]): number[] {
  const figures = columns[0]?.name === 'facility' && columns.some(({ name }) => name === 'mean_distance');
  return free.filter((column) => {
    const { name, numeric, index, list } = columns[column];
    if (figures && /^(facility|site|existing|count|weight|mean_distance)$/.test(name)) return false;
    return numeric && !index && (list !== undefined || !(isIdentifier(name) || isRowCounter(name)));
  });
}

function nameColumn(columns: Column[], unused: number[]): number | undefined {
  const tests: ((column: Column) => boolean)[] = [
    ({ name, narrow, numeric }) => isIdentifier(name) && (!(numeric && narrow) || /^id$/i.test(name)),
    ({ numeric }) => !numeric,
    ({ name, index }) => index === true || isRowCounter(name) || isClient(name),
  ];
  return tests
    .map((test) => unused.find((column) => !columns[column].list && !columns[column].empty && test(columns[column])))
    .find((column) => column !== undefined);
}
