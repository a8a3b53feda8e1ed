// Finds the rows in a JSON object: an array of them, a member for each, or a member for each column.
import { quote } from '../../problem/errors.js';
import { badFile, counted } from '../limits.js';
import type { Input } from '../source/input.js';
import { isAxis, isLatitude, isLongitude, listNames, looseAngleOf } from '../table/column-names.js';
import { isObject } from '../table/values.js';

type Members<Value> = [name: string, value: Value][];

/** A vocabulary has words such as x and y too, so names settle the matter only among this few. */
const MOST_NAMED_COLUMNS = 64;
const MOST_COLUMNS_BY_HAND = 16;
const WIDEST_EMBEDDING = 8192;
const LARGEST_IN_EMBEDDING = 10;
const NUMBERED_COLUMN = /^(\p{L}|(\p{L}|col|column|dim|feat|feature|var|pc)?[ _]?\d+)$/iu;

export function* recordsOf(document: Record<string, unknown>, input: Input): Generator<unknown> {
  const { data, dimensions } = document;
  const members = Object.entries(document);
  const arrays = members.filter((member): member is [string, unknown[]] => Array.isArray(member[1]));
  const objects = members.filter((member): member is [string, Record<string, unknown>] => isObject(member[1]));
  const tables = arrays.filter(([, array]) => typeof array[0] === 'object' && array[0] !== null);
  const hasNumbers = arrays.some(([, array]) => typeof array[0] === 'number');
  const vectors = objects.filter(([, object]) => isDictionaryOfLists(object));

  if (typeof document.type === 'string' && ['coordinates', 'geometry', 'geometries'].some((key) => key in document)) {
    yield document;
  } else if (Array.isArray(data) && tables.length === 0 && Number.isInteger(dimensions) && Number(dimensions) > 0) {
    for (let start = 0; start < data.length; start += Number(dimensions))
      yield data.slice(start, start + Number(dimensions));
  } else if (tables.length > 0) yield* rowsOfTable(document, chooseTable(tables, input));
  else if (objects.length > 0 && objects.length === members.length && (objects.length > 1 || vectors.length === 0))
    yield* rowsOfObjects(objects, input);
  else if (vectors.length === 1 && !hasNumbers) yield* recordsOf(vectors[0][1], input);
  else if (arrays.length > 0) yield* rowsOfArrays(arrays, input);
  else yield document;
}

function isDictionaryOfLists(object: Record<string, unknown>): boolean {
  const values = Object.values(object);
  return values.length > 1 && values.every(Array.isArray);
}

function chooseTable(tables: Members<unknown[]>, { options: { entry }, purpose, inArchive }: Input): unknown[] {
  const usual = tables.filter(([name]) => name === 'points' || name === 'features');
  // A router's answer has its sources and destinations as objects, beside the costs.
  const matrices = tables.filter(([, rows]) => purpose === 'costs' && Array.isArray(rows[0]));
  const wanted =
    entry === undefined || inArchive ? [tables, usual, matrices] : [tables.filter(([name]) => name === entry)];
  const [chosen] = wanted.find(({ length }) => length === 1) ?? [];
  if (chosen) return chosen[1];
  throw badFile(`it has several arrays of rows: ${listNames(tables.map(([name]) => name))}. Choose one with --entry.`);
}

function* rowsOfTable({ columns, index }: Record<string, unknown>, rows: unknown[]): Generator<unknown> {
  // pandas' "split" layout keeps the names of columns and rows beside the rows.
  const isSplit = Array.isArray(columns) && Array.isArray(rows[0]) && columns.every((name) => typeof name === 'string');
  if (!isSplit) return yield* rows;
  if (!Array.isArray(index) || countsFromZero(index)) {
    yield columns;
    return yield* rows;
  }
  yield ['index', ...columns];
  for (const [i, row] of rows.entries()) yield Array.isArray(row) ? [index[i], ...row] : row;
}

const countsFromZero = (keys: unknown[]): boolean => keys.every((key, row) => String(key) === String(row));

function namesCoordinates(names: string[]): boolean {
  if (names.length > MOST_NAMED_COLUMNS) return false;
  const isAngle = (name: string): boolean => isLatitude(name) || isLongitude(name) || looseAngleOf(name) !== undefined;
  return names.filter(isAngle).length > 1 || (names.some(isAxis[0]) && names.some(isAxis[1]));
}

/** Tells the user of a guess, and gives it back. */
function guessed(areRows: boolean, members: Members<unknown>, { notes }: Input): boolean {
  const [taken, other] = areRows ? ['row', 'columns'] : ['column', 'rows'];
  const what = `Its ${counted(members.length, 'member')}, such as ${quote(members[0][0])},`;
  notes.push(`${what} were each taken as a ${taken}. If they are ${other}, give --orient ${other}.`);
  return areRows;
}

function* rowsOfArrays(arrays: Members<unknown[]>, input: Input): Generator<unknown> {
  if (arraysAreRows(arrays, input)) {
    for (const [name, vector] of arrays) yield { name, vector };
    return;
  }
  const length = arrays.reduce((longest, [, array]) => Math.max(longest, array.length), 0);
  for (let row = 0; row < length; row++) yield Object.fromEntries(arrays.map(([name, array]) => [name, array[row]]));
}

function arraysAreRows(arrays: Members<unknown[]>, input: Input): boolean {
  const { orient } = input.options;
  if (orient) return orient === 'rows';
  const names = arrays.map(([name]) => name);
  const { length } = arrays[0][1];
  const hasText = arrays.some(([, array]) => typeof array[0] === 'string');
  if (hasText || arrays.length === 1 || namesCoordinates(names)) return false;
  const numbered = names.every((name) => NUMBERED_COLUMN.test(name));
  if (arrays.length > length && length > 1) return guessed(true, arrays, input);

  return guessed(!numbered && areEmbeddings(arrays.map(([, array]) => array)), arrays, input);
}

/** Whether arrays that are fewer than their numbers are a few embeddings, by their width, length or small numbers. */
function areEmbeddings(arrays: unknown[][]): boolean {
  const { length } = arrays[0];
  if (length > WIDEST_EMBEDDING) return false;
  const vectors = arrays.map((array) => array.map(Number));
  const within = (limit: number): boolean =>
    vectors.every((vector) => vector.every((value) => Math.abs(value) <= limit));
  if (!within(LARGEST_IN_EMBEDDING) || vectors[0].every(Number.isInteger)) return false;
  if (vectors.every((vector) => Math.abs(Math.hypot(...vector) - 1) < 0.01)) return true;
  if (arrays.length > MOST_COLUMNS_BY_HAND) return true;
  return arrays.length > 2 && (length % 64 === 0 || length === 300 || (length <= MOST_COLUMNS_BY_HAND && within(1)));
}

/**
 * pandas' default layout has an object for each column, keyed by the rows' names.
 * Its "index" layout is the reverse.
 */
function* rowsOfObjects(objects: Members<Record<string, unknown>>, input: Input): Generator<unknown> {
  if (objectsAreRows(objects, input)) {
    for (const [id, row] of objects) yield 'id' in row ? { ...row, key: row.key ?? id } : { id, ...row };
    return;
  }
  const keys = [...new Set(objects.flatMap(([, column]) => Object.keys(column)))];
  const named = !countsFromZero(keys);
  for (const key of keys) {
    const row = Object.fromEntries(objects.map(([name, column]) => [name, column[key]]));
    yield named ? { index: key, ...row } : row;
  }
}

function objectsAreRows(objects: Members<Record<string, unknown>>, input: Input): boolean {
  const { orient } = input.options;
  if (orient) return orient === 'rows';
  const first = objects[0][1];
  const keys = Object.keys(first);
  if (namesCoordinates(keys)) return true;
  if (namesCoordinates(objects.map(([name]) => name))) return false;

  // The cells of a column are of one type.
  const typesOf = (values: unknown[]): number =>
    new Set(values.flatMap((value) => (value === null ? [] : typeof value))).size;
  if (typesOf(Object.values(first)) > 1) return true;
  if (typesOf(objects.map(([, object]) => object[keys[0]] ?? null)) > 1) return false;
  const areNumbers = (names: string[]): boolean => names.every((name) => /^\d+$/.test(name));
  if (areNumbers(keys) !== areNumbers(objects.map(([name]) => name)) && input.purpose === 'points')
    return !areNumbers(keys);
  return guessed(!areNumbers(keys) && objects.length >= keys.length, objects, input);
}
