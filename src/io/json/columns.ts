// The columns of rows that are JSON values.
import { addToList } from '../../problem/groups.js';
import { isGeoJsonGeometry } from '../geo/geometry.js';
import { checkLimit } from '../limits.js';
import { positionName, type Column } from '../table/layout.js';
import { describeValues, holdsNumbers, isObject } from '../table/values.js';

export type Path = (string | number)[];
export type PathColumn = Column & { path: Path };

const DEEPEST_FIELD = 6;
/** The numbers of a longer array are a vector, and need no closer look. */
const LONGEST_SAMPLED_ARRAY = 64;

export function valueAt(record: unknown, path: Path): unknown {
  let value = record;
  for (let i = 0; i < path.length; i++)
    value = typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[path[i]] : undefined;
  return value;
}

/** Nested objects give dotted names, and an array a column for each element. A geometry stays one cell. */
export function columnsOf(values: unknown[], path: Path = [], header: string[] = []): PathColumn[] {
  const name = path.join('.');
  const arrays = values.filter((value) => Array.isArray(value));
  const objects = values.filter(isObject).filter((value) => !(value instanceof Date));
  const scalars = values.filter((value) => value !== undefined && typeof value !== 'object');
  if (arrays.length > 0 && arrays.length >= Math.max(objects.length, scalars.length)) {
    const length = header.length || (arrays.find((array) => array.length > 0)?.length ?? 0);
    checkLimit(length, 'columns', 'columns');
    return Array.from({ length }, (_nothing, i) => {
      const cells = arrays.map((array) => array[i]);
      const isInVector = i > 0 && length > LONGEST_SAMPLED_ARRAY && holdsNumbers(cells);
      return {
        ...(path.length === 0 ? { name: header[i] || positionName(i) } : { name: `${name}[${i}]`, list: name }),
        ...(isInVector ? { numeric: true } : describeValues(cells)),
        path: [...path, i],
      };
    });
  }
  const isCell = objects.length <= scalars.length || path.length >= DEEPEST_FIELD || objects.some(isGeoJsonGeometry);
  if (isCell) return [{ name: name || positionName(0), ...describeValues(values), path }];
  const fields = new Map<string, unknown[]>();
  for (const object of objects) for (const [key, value] of Object.entries(object)) addToList(fields, key, value);
  checkLimit(fields.size, 'columns', 'columns');
  return [...fields].flatMap(([key, fieldValues]) => columnsOf(fieldValues, [...path, key]));
}
