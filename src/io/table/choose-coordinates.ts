// Which columns are a point's coordinates. The rules stand in the order of docs/command.md.
import { addToList } from '../../problem/groups.js';
import { quote } from '../../problem/errors.js';
import type { Metric } from '../../problem/types.js';
import { badFile } from '../limits.js';
import type { Input } from '../source/input.js';
import { axisOfAngle, type Angle } from '../text/angles.js';
import { parseItem } from '../text/lists.js';
import {
  arePairedAngles,
  firstAngleOf,
  isAxis,
  isIdentifier,
  isLatitude,
  isLongitude,
  isPosition,
  isRowCounter,
  isVector,
  looseAngleOf,
} from './column-names.js';
import { namesOf } from './find-columns.js';
import { positionName, type Column, type Layout } from './layout.js';

/** What chose the coordinates. The later the rule, the more it guesses. */
export type Rule = 'given' | 'preferred' | 'format' | 'names' | 'list' | 'numbers';

interface Coordinates {
  coordinates: number[];
  metric: Metric;
  rule: Rule;
}

/** German Breite means both latitude and width. Values under this are more often widths in metres. */
const WIDEST_THING = 10;
/** A list up to this long may be a colour, a size or a box. */
const LONGEST_ATTRIBUTE = 4;
const ANGLES = ['latitude', 'longitude'] as const;

/** `free` lists the columns that have no other role, and `given` those of `--columns`. */
export function chooseCoordinates(
  layout: Layout,
  free: number[],
  given: number[] | undefined,
  input: Input,
): Coordinates {
  const { columns } = layout;
  const { options, notes } = input;
  const rules: [Rule, () => number[] | undefined][] = [
    ['given', () => given],
    ['preferred', () => preferredColumns(columns, free, input)],
    ['format', () => formatColumns(layout, input)],
    ['names', () => namedColumns(columns, free, input)],
    ['list', () => listColumns(columns, free, input)],
  ];
  let [rule, found]: [Rule, number[] | undefined] = ['numbers', undefined];
  for (const [name, apply] of rules) {
    found = apply();
    if (!found) continue;
    rule = name;
    break;
  }
  const coordinates = found ?? measurements(columns, free);

  const place = coordinates.length === 2 ? asPlace(columns, coordinates, input) : undefined;
  if (!options.metric && !given) notes.push(...coordinates.flatMap((column) => columns[column].assumption ?? []));
  return { rule, coordinates: place ?? coordinates, metric: place ? 'haversine' : (layout.metric ?? 'euclidean') };
}

function preferredColumns(columns: Column[], free: number[], { options }: Input): number[] | undefined {
  // Names that only state a position say nothing about what a column holds.
  if (columns.every(({ name }, column) => name === positionName(column))) return undefined;
  const positions = new Map(free.map((column) => [columns[column].name.toLowerCase(), column]));
  const preferred = options.preferredColumns?.map((name) => positions.get(name.toLowerCase()) ?? -1);
  return preferred && !preferred.includes(-1) && new Set(preferred).size === preferred.length ? preferred : undefined;
}

function formatColumns({ columns, coordinates, metric }: Layout, { options }: Input): number[] | undefined {
  if (!coordinates || options.metric !== 'haversine' || metric === 'haversine') return coordinates;
  // On a map, x is the longitude.
  const [x, y] = coordinates;
  return metric === undefined || columns[x].crs ? [y, x] : coordinates;
}

function namedColumns(columns: Column[], free: number[], { options }: Input): number[] | undefined {
  const plain = free.filter((column) => !columns[column].list && !firstAngleOf(columns[column].name));
  const called = (test: (name: string) => boolean): number[] => plain.filter((column) => test(columns[column].name));
  const unique = (groups: number[][]): number[] => {
    if (groups.every((group) => group.length <= 1)) return groups.flat();
    throw badFile(
      `several columns could be the coordinates: ${namesOf(columns, groups.flat())}. Choose with --columns.`,
    );
  };
  const hasTwo = (groups: number[][]): boolean => groups[0].length > 0 && groups[1].length > 0;
  const place = [isLatitude, isLongitude].map(called);
  const axes = isAxis.map(called);
  const wantsPlane = options.metric !== undefined && options.metric !== 'haversine';
  if (hasTwo(place) && !(hasTwo(axes) && wantsPlane)) return unique(place);
  if (hasTwo(axes)) return options.metric === 'haversine' ? unique([axes[1], axes[0]]) : unique(axes);
  const likely = ANGLES.map((angle) =>
    plain.filter((column) => likelyAngle(columns[column], options.metric) === angle),
  );
  const fit = (pair: number[]): boolean => arePairedAngles(columns[pair[0]].name, columns[pair[1]].name);
  const pairs = likely[0].flatMap((latitude) => likely[1].map((longitude) => [latitude, longitude])).filter(fit);
  return pairs.length > 0 ? unique([0, 1].map((axis) => [...new Set(pairs.map((pair) => pair[axis]))])) : undefined;
}

/** By the hemispheres in its cells, or by a name that may mean something else, where the values are degrees. */
function likelyAngle({ name, sample }: Column, metric?: Metric): Angle | undefined {
  const marked = sample && axisOfAngle(sample.find((cell) => cell !== '') ?? '');
  if (marked) return marked;
  const angle = looseAngleOf(name);
  if (!angle || !sample || metric === 'haversine') return angle;
  const values = sample.map(parseItem).filter(Number.isFinite);
  const inRange = values.every((value) => Math.abs(value) <= (angle === 'latitude' ? 90 : 360));
  const isWidth = /^breite$/i.test(name) && values.every((value) => value > 0 && value < WIDEST_THING);
  return inRange && !isWidth && !values.every(Number.isInteger) ? angle : undefined;
}

/** The two columns as latitude and longitude, if that is what they are. */
function asPlace(columns: Column[], pair: number[], { options, notes }: Input): number[] | undefined {
  const [first, second] = pair.map((column) => columns[column]);
  const inOrder = (angles: (Angle | undefined)[]): number[] | undefined => {
    if (angles.includes(undefined) || angles[0] === angles[1]) return undefined;
    return angles[0] === 'latitude' ? pair : pair.toReversed();
  };
  const statedAngle = ({ name, angle, list }: Column): Angle | undefined => {
    const listOrder = list && firstAngleOf(list);
    if (angle || listOrder) return angle ?? ANGLES[Number((listOrder === 'latitude') !== name.endsWith('[0]'))];
    return isLatitude(name) ? 'latitude' : isLongitude(name) ? 'longitude' : undefined;
  };
  const stated = inOrder([first, second].map(statedAngle));
  if (stated) return stated;
  const likely = inOrder([first, second].map((column) => likelyAngle(column, options.metric)));
  if (likely && !arePairedAngles(columns[likely[0]].name, columns[likely[1]].name)) return undefined;
  if (likely && !options.metric) {
    const [latitude, longitude] = likely.map((column) => quote(columns[column].name));
    notes.push(
      `${latitude} and ${longitude} were taken as latitude and longitude. If they are not, give --metric euclidean.`,
    );
  }
  return likely;
}

/**
 * A geometry comes before a list.
 * A few numbers in a cell of text give way to other numbers, unless their name speaks for them.
 */
function listColumns(columns: Column[], free: number[], { notes }: Input): number[] | undefined {
  const numbers = measurements(columns, free, true);
  const loose = numbers.filter((column) => !columns[column].list);
  const parts = new Map<string, Column[]>();
  for (const column of columns) if (column.packed) addToList(parts, column.list!, column);
  const givesWay = ([list, [first, ...others]]: [string, Column[]]): boolean =>
    loose.length > 1 &&
    others.length < LONGEST_ATTRIBUTE &&
    !first.packed!.isGeometry &&
    !first.angle &&
    !isPosition(list) &&
    !isVector(list);
  const attributes = new Set([...parts].filter(givesWay).map(([list]) => list));
  const listed = numbers.filter((column) => columns[column].list && !attributes.has(columns[column].list));
  const geometries = listed.filter((column) => columns[column].packed?.isGeometry);
  const chosen = geometries.length > 0 ? geometries : listed;
  if (chosen.length === 0) return undefined;
  if (new Set(chosen.map((column) => columns[column].list)).size > 1)
    throw badFile(`several lists could be the coordinates: ${namesOf(columns, chosen)}. Choose with --columns.`);
  const { packed, angle, list } = columns[chosen[0]];
  if (packed && !packed.isGeometry && !angle && loose.length >= chosen.length)
    notes.push(
      `The lists in ${quote(list)} were taken as coordinates. For ${namesOf(columns, loose)}, give --columns.`,
    );
  return chosen;
}

/** The numeric columns that do not identify a row. */
function measurements(columns: Column[], free: number[], withPacked = false): number[] {
  const isFacilities = columns[0]?.name === 'facility' && columns.some(({ name }) => name === 'mean_distance');
  return free.filter((column) => {
    const { name, numeric, index, list, packed } = columns[column];
    if (!numeric || index || (packed && !withPacked) || (isFacilities && name === 'site')) return false;
    return list !== undefined || !(isIdentifier(name) || isRowCounter(name));
  });
}
