import { clusterColour } from './colours.js';
import type { Attributes } from './attributes.js';
import type { Pieces } from './table.js';

const VERTICES_PER_PIECE = 1 << 14;
const CHANNELS = ['red', 'green', 'blue'];
const PLAIN_BYTES = 3 * 8 + 3 + 4;
const NO_ATTRIBUTES: Attributes = { columns: [], of: () => [] };

type Setter = `set${'Uint8' | 'Int8' | 'Uint16' | 'Int16' | 'Uint32' | 'Int32' | 'Float32' | 'Float64'}`;
const TYPES: Record<string, [name: string, bytes: number, setter: Setter]> = {
  u1: ['uchar', 1, 'setUint8'],
  i1: ['char', 1, 'setInt8'],
  u2: ['ushort', 2, 'setUint16'],
  i2: ['short', 2, 'setInt16'],
  u4: ['uint', 4, 'setUint32'],
  i4: ['int', 4, 'setInt32'],
  f4: ['float', 4, 'setFloat32'],
  f8: ['double', 8, 'setFloat64'],
};

export interface Vertices {
  count: number;
  /** Two or three coordinates. */
  positionOf(vertex: number): number[];
  facilityOf(vertex: number): number;
  attributes?: Attributes;
}

/** Binary PLY: a position, a colour and a `facility` for each vertex, then its attributes that are numbers. */
export function* encodePly({ count, positionOf, facilityOf, attributes = NO_ATTRIBUTES }: Vertices): Pieces {
  const colour = ownColours(attributes, count);
  const extras = extraProperties(attributes, count, colour !== undefined);
  const properties = ['double x', 'double y', 'double z', ...CHANNELS.map((name) => `uchar ${name}`), 'int facility'];
  const lines = [...properties, ...extras.map(({ property }) => property)].map((property) => `property ${property}\n`);
  yield `ply\nformat binary_little_endian 1.0\nelement vertex ${count}\n${lines.join('')}end_header\n`;

  const vertexBytes = extras.reduce((sum, { bytes }) => sum + bytes, PLAIN_BYTES);
  for (let first = 0; first < count; first += VERTICES_PER_PIECE) {
    const piece = new Uint8Array(Math.min(VERTICES_PER_PIECE, count - first) * vertexBytes);
    const view = new DataView(piece.buffer);
    for (let at = 0, vertex = first; at < piece.length; vertex++) {
      const cells = attributes.of(vertex);
      positionOf(vertex).forEach((value, axis) => view.setFloat64(at + 8 * axis, value, true));
      piece.set(colour?.(cells) ?? clusterColour(facilityOf(vertex)), at + 24);
      view.setInt32(at + 27, facilityOf(vertex), true);
      at += PLAIN_BYTES;
      for (const { column, setter, bytes } of extras) {
        view[setter](at, Number(cells[column] ?? NaN), true);
        at += bytes;
      }
    }
    yield piece;
  }
}

/** The input's colours as bytes, whether it has them from 0 to 1, to 255 or to 65,535. */
function ownColours(attributes: Attributes, count: number): ((cells: unknown[]) => number[]) | undefined {
  const channels = CHANNELS.map((channel) =>
    attributes.columns.findIndex(({ name }) => name.toLowerCase() === channel),
  );
  if (channels.includes(-1)) return undefined;
  let brightest = 0;
  for (let vertex = 0; vertex < count; vertex++) {
    const cells = attributes.of(vertex);
    brightest = Math.max(brightest, ...channels.map((column) => Number(cells[column]) || 0));
  }
  const isFraction = brightest <= 1 && !/^[iu]/.test(attributes.columns[channels[0]].type ?? '');
  const factor = brightest > 255 ? 255 / 65535 : isFraction ? 255 : 1;
  return (cells) => channels.map((column) => Math.round(Number(cells[column]) * factor));
}

function extraProperties(
  attributes: Attributes,
  count: number,
  hasColours: boolean,
): { column: number; property: string; bytes: number; setter: Setter }[] {
  const taken = new Set(['x', 'y', 'z', 'facility', ...CHANNELS]);
  const last = attributes.of(count - 1);
  return attributes.columns.flatMap(({ name, numeric, type }, column) => {
    if (!(numeric || type || typeof last[column] === 'number')) return [];
    if (hasColours && CHANNELS.includes(name.toLowerCase())) return [];
    let word = name.replace(/[^\w.[\]-]+/g, '_');
    while (taken.has(word)) word = `input_${word}`;
    taken.add(word);
    const [typeName, bytes, setter] = TYPES[type ?? ''] ?? TYPES.f8;
    return [{ column, property: `${typeName} ${word}`, bytes, setter }];
  });
}
