// Encodes rows of cells as CSV, JSON or GeoJSON, piece by piece.

/** A file's content in pieces: pass `[...pieces]` to `Blob`, or write them one after another. */
export type Pieces = Iterable<string | Uint8Array<ArrayBuffer>>;

/** `null` is a cell without a value. CSV holds an object or array as its JSON. */
export type Cell = string | number | boolean | object | null;

export interface OutputTable {
  header: string[];
  rows: Iterable<Cell[]>;
  /** The column that joins the rows back to the input. */
  idColumn?: number;
}

const PIECE_CHARACTERS = 1 << 16;

function* joinPieces<Item>(
  before: string,
  items: Iterable<Item>,
  encode: (item: Item) => string,
  between: string,
  after: string,
): Generator<string> {
  let piece = before;
  let separator = '';
  for (const item of items) {
    piece += separator + encode(item);
    separator = between;
    if (piece.length < PIECE_CHARACTERS) continue;
    yield piece;
    piece = '';
  }
  yield piece + after;
}

const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;
const NEGATIVE_NUMBER = /^-(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** A sign and one word, as in -Kx9a or @shop, can call nothing. */
const SIGNED_WORD = /^[-+@](\d+|[a-z_][\w-]*)$/i;

/** Text that a spreadsheet would run as a formula gets an apostrophe before it. An id must stay whole to be joined. */
function csvCell(cell: Cell, isId: boolean): string {
  if (cell === null) return '';
  if (typeof cell === 'number' || typeof cell === 'boolean') return String(cell);
  let text = typeof cell === 'string' ? cell : JSON.stringify(cell);
  if (FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) && !(isId && SIGNED_WORD.test(text))) text = `'${text}`;
  return /[",;\t\r\n]|^[#%/]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function encodeCsv({ header, rows, idColumn }: OutputTable): Pieces {
  const line = (cells: Cell[]): string =>
    `${cells.map((cell, column) => csvCell(cell, column === idColumn)).join(',')}\n`;
  return joinPieces(line(header), rows, line, '', '');
}

/** Written by hand, as an object would move keys that are numbers to the front. */
function objectEncoder(header: string[], leftOut: number[] = []): (cells: Cell[]) => string {
  const keys = header.map((name) => JSON.stringify(name));
  const columns = [...header.keys()].filter((column) => !leftOut.includes(column));
  return (cells) => `{${columns.map((column) => `${keys[column]}:${JSON.stringify(cells[column])}`).join(',')}}`;
}

export function encodeJson({ header, rows }: OutputTable): Pieces {
  return joinPieces('[\n', rows, objectEncoder(header), ',\n', '\n]\n');
}

export function encodeJsonLines({ header, rows }: OutputTable): Pieces {
  return joinPieces('', rows, objectEncoder(header), '\n', '\n');
}

/** Points. `position` lists the cells of their coordinates, in GeoJSON's order. The other columns become properties. */
export function encodeGeoJson(table: OutputTable, position: number[], crs?: string): Pieces {
  const geometryOf = (cells: Cell[]): Cell =>
    cells[position[0]] === null ? null : { type: 'Point', coordinates: position.map((column) => cells[column]) };
  return featureCollection(table, position, geometryOf, crs);
}

/** Any shapes. The cell at `geometry` holds each one. */
export function encodeFeatures(table: OutputTable, geometry: number, crs?: string): Pieces {
  return featureCollection(table, [geometry], (cells) => cells[geometry], crs);
}

function featureCollection(
  { header, rows }: OutputTable,
  inGeometry: number[],
  geometryOf: (cells: Cell[]) => Cell,
  crs?: string,
): Pieces {
  const properties = objectEncoder(header, inGeometry);
  const feature = (cells: Cell[]): string =>
    `{"type":"Feature","geometry":${JSON.stringify(geometryOf(cells))},"properties":${properties(cells)}}`;
  const system = crs === undefined ? '' : `"crs":${JSON.stringify({ type: 'name', properties: { name: crs } })},`;
  return joinPieces(`{"type":"FeatureCollection",${system}"features":[\n`, rows, feature, ',\n', '\n]}\n');
}
