// Encodes rows of cells as CSV, JSON or GeoJSON, piece by piece.

/** A file's content in pieces: pass `[...pieces]` to `Blob`, or write them one after another. */
export type Pieces = Iterable<string | Uint8Array<ArrayBuffer>>;

/** `null` is a cell without a value. */
export type Cell = string | number | null;

export interface OutputTable {
  header: string[];
  rows: Iterable<Cell[]>;
}

const PIECE_CHARACTERS = 1 << 16;

export function* joinPieces<Item>(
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

/** Text that a spreadsheet would run as a formula gets an apostrophe before it. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return cell === null ? '' : String(cell);
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell) && !/^-\d+(\.\d+)?$/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^[#%/]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function encodeCsv({ header, rows }: OutputTable): Pieces {
  const line = (cells: Cell[]): string => `${cells.map(csvCell).join(',')}\n`;
  return joinPieces(line(header), rows, line, '', '');
}

/** Written by hand, as an object would move keys that are numbers to the front. */
function objectEncoder(header: string[], columns: number[]): (cells: Cell[]) => string {
  const keys = header.map((name) => JSON.stringify(name));
  return (cells) => `{${columns.map((column) => `${keys[column]}:${JSON.stringify(cells[column])}`).join(',')}}`;
}

export function encodeJson({ header, rows }: OutputTable): Pieces {
  return joinPieces('[\n', rows, objectEncoder(header, [...header.keys()]), ',\n', '\n]\n');
}

/** `position` lists the columns of the geometry, in GeoJSON's order. The others become properties. */
export function encodeGeoJson({ header, rows }: OutputTable, position: number[]): Pieces {
  const properties = objectEncoder(
    header,
    [...header.keys()].filter((column) => !position.includes(column)),
  );
  const feature = (cells: Cell[]): string => {
    const geometry =
      cells[position[0]] === null ? null : { type: 'Point', coordinates: position.map((column) => cells[column]) };
    return `{"type":"Feature","geometry":${JSON.stringify(geometry)},"properties":${properties(cells)}}`;
  };
  return joinPieces('{"type":"FeatureCollection","features":[\n', rows, feature, ',\n', '\n]}\n');
}
