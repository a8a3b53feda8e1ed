// A cell of text may hold a whole position or vector. Its parts become further columns, after the file's own.
import { quote } from '../../problem/errors.js';
import { crsOfText, fromText, looksLikeGeometry, positionOf } from '../geo/geometry.js';
import { positionColumns } from '../geo/position-columns.js';
import { checkLimit, counted } from '../limits.js';
import { axisOfAngle, parseAngle, type Angle } from '../text/angles.js';
import { isBracketed, itemsOfList, looksLikeList, parseItem, splitList } from '../text/lists.js';
import { isMissing } from '../text/numbers.js';
import { firstAngleOf, isIdentifier, isPosition } from './column-names.js';
import type { Column, Row } from './layout.js';

/** Enough to tell what a column holds. More would be slow for long vectors. */
const CELLS_TO_TELL = 30;

const filledSample = ({ sample = [] }: Column): string[] =>
  sample.filter((cell) => !isMissing(cell)).slice(0, CELLS_TO_TELL);

const mostly = (cells: string[], test: (cell: string) => boolean): boolean =>
  2 * cells.filter(test).length > cells.length;

/** Whether a column of text holds geometries or lists of numbers. Phone numbers and dates have no fractions. */
export function holdsPackedCells(column: Column): boolean {
  if (column.numeric) return false;
  const cells = filledSample(column);
  if (mostly(cells, looksLikeGeometry)) return true;
  if (!mostly(cells, looksLikeList)) return false;
  if (mostly(cells, isBracketed) || isPosition(column.name)) return true;
  return !isIdentifier(column.name) && mostly(cells, (cell) => /\d\.\d|°|\d,\d+[;,]? -?\d+,\d/.test(cell));
}

/** The file's columns, and after them a column for each part of a packed cell. */
export function withPackedColumns(columns: Column[]): Column[] {
  const taken = new Set(columns.map(({ name }) => name.toLowerCase()));
  const parts = columns.flatMap((column, source) => {
    if (!holdsPackedCells(column)) return [];
    const isGeometry = mostly(filledSample(column), looksLikeGeometry);
    return (isGeometry ? geometryParts(column) : listParts(column)).map(({ element, ...part }): Column => {
      const name = taken.has(part.name.toLowerCase()) ? `${column.name}.${part.name}` : part.name;
      taken.add(name.toLowerCase());
      return { ...part, name, list: column.name, packed: { source, element, isGeometry } };
    });
  });
  checkLimit(columns.length + parts.length, 'columns', 'columns');
  return [...columns, ...parts];
}

type Part = Column & { element: number };

function geometryParts(column: Column): Part[] {
  const cells = filledSample(column);
  const crs = crsOfText(cells[0]);
  const { columns, coordinates, metric } = positionColumns(cells.map(fromText), crs);
  if (metric === 'haversine' && !crs) {
    const name = quote(column.name);
    columns[0].assumption = `${name} was taken as longitude and latitude. If it is planar, give --metric euclidean.`;
  }
  return coordinates.map((element) => ({ ...columns[element], element }));
}

function listParts(column: Column): Part[] {
  const cells = filledSample(column).filter(looksLikeList);
  const lists = cells.map(splitList);
  const { length } = lists[0];
  // Lists of any length, such as tags, are no coordinates.
  if (!mostly(cells, (cell) => splitList(cell).length === length)) return [];
  const angles = length === 2 ? anglesOfPair(column.name, cells, lists) : undefined;
  return Array.from({ length }, (_nothing, element) => ({
    name: angles?.[element].angle ?? `${column.name}[${element}]`,
    numeric: true,
    sample: length > 4 ? undefined : lists.map((list) => list[element] ?? ''),
    element,
    ...angles?.[element],
  }));
}

/** Whether a pair is a place on the globe, and in which order: by its hemispheres, its name, or else its range. */
function anglesOfPair(name: string, cells: string[], pairs: string[][]): Partial<Column>[] | undefined {
  const inOrder = (first: Angle, assumption?: string): Partial<Column>[] => [
    { angle: first, assumption },
    { angle: first === 'latitude' ? 'longitude' : 'latitude' },
  ];
  const stated = axisOfAngle(pairs[0][0]) ?? firstAngleOf(name);
  if (stated) return inOrder(stated);

  const within = (element: number, limit: number): boolean =>
    pairs.every((pair) => !(Math.abs(parseItem(pair[element] ?? '')) > limit));
  // People write latitude first. Programs, which write square brackets, use either order.
  const byHand = !cells[0].startsWith('[') && cells.some((cell) => /[.,]\d|°/.test(cell));
  if (!byHand || !(isPosition(name) || cells[0].includes('°'))) return undefined;
  const first = within(0, 90) ? 'latitude' : 'longitude';
  if (!(first === 'latitude' ? within(1, 180) : within(0, 180) && within(1, 90))) return undefined;

  return inOrder(
    first,
    `${quote(name)} was taken as degrees, ${first} first. If it is planar, give --metric euclidean. A header such as lon_lat states the order.`,
  );
}

/** A cursor that shows a row together with the parts of its packed cells. */
export class UnpackedRow implements Row {
  private row!: Row;
  private readonly sources: { source: number; isGeometry: boolean; parts: Column[] }[];
  private readonly items = new Map<number, unknown[]>();

  /** `used` lists the parts that are read. */
  constructor(
    private readonly columns: Column[],
    used: number[],
    private readonly notes: string[],
  ) {
    const sources = new Set(used.flatMap((column) => columns[column].packed?.source ?? []));
    this.sources = [...sources].map((source) => {
      const parts = columns.filter(({ packed }) => packed?.source === source);
      return { source, isGeometry: parts[0].packed!.isGeometry, parts };
    });
  }

  /** Gives the reason why the row cannot be used, if any, as `Collector.reject` takes it. */
  moveTo(row: Row): string | undefined {
    this.row = row;
    for (const { source, isGeometry, parts } of this.sources) {
      const cell = row.text(source);
      const degrees = parts[0].angle !== undefined;
      const items = isGeometry ? positionOf(fromText(cell), degrees, this.notes) : itemsOfList(cell);
      if (!items || (!isGeometry && items.length !== parts.length)) {
        const wanted = isGeometry ? 'geometry with a position' : `list of ${counted(parts.length, 'number')}`;
        const fault = cell === '' ? 'the cell is empty' : `${quote(cell)} is no ${wanted}`;
        return `, column ${source + 1} (${this.columns[source].name}): ${fault}.`;
      }
      this.items.set(source, items);
    }
    return undefined;
  }

  number(column: number): number {
    const { packed, angle } = this.columns[column];
    if (!packed) return this.row.number(column);
    const item = this.items.get(packed.source)![packed.element];
    if (typeof item !== 'string') return typeof item === 'number' ? item : NaN;
    const value = parseItem(item);
    return angle && Number.isNaN(value) ? parseAngle(item, angle) : value;
  }

  text(column: number): string {
    const { packed } = this.columns[column];
    return packed ? String(this.items.get(packed.source)![packed.element] ?? '') : this.row.text(column);
  }
}
