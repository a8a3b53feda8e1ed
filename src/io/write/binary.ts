import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import { clusterColour } from './colours.js';
import type { Pieces } from './table.js';

const PIECE_BYTES = 1 << 20;
const PLY_VERTEX_BYTES = 3 * 8 + 3 + 4;

export function* encodeNpy(data: Float32Array | Float64Array | Int32Array, shape: number[]): Pieces {
  const type = `${data instanceof Int32Array ? 'i' : 'f'}${data.BYTES_PER_ELEMENT}`;
  const dictionary = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  // NumPy starts the data at a multiple of 64 bytes.
  const header = `${dictionary.padEnd(128 - 11)}\n`;
  yield Uint8Array.of(0x93, ...new TextEncoder().encode('NUMPY'), 1, 0, header.length, 0);
  yield header;
  for (let start = 0; start < data.byteLength; start += PIECE_BYTES) {
    yield new Uint8Array(data.buffer, data.byteOffset + start, Math.min(PIECE_BYTES, data.byteLength - start)).slice();
  }
}

/** Binary PLY with a colour and a `facility` for each vertex. `axes` lists the columns that become x, y and z. */
export function* encodePly(points: Matrix, axes: number[], facilityOf: (row: number) => number): Pieces {
  const count = rowCount(points);
  const properties = ['double x', 'double y', 'double z', 'uchar red', 'uchar green', 'uchar blue', 'int facility'];
  yield `ply\nformat binary_little_endian 1.0\nelement vertex ${count}\n${properties.map((property) => `property ${property}\n`).join('')}end_header\n`;
  const perPiece = Math.floor(PIECE_BYTES / PLY_VERTEX_BYTES);
  for (let first = 0; first < count; first += perPiece) {
    const bytes = new Uint8Array(Math.min(perPiece, count - first) * PLY_VERTEX_BYTES);
    const view = new DataView(bytes.buffer);
    for (let at = 0, row = first; at < bytes.length; at += PLY_VERTEX_BYTES, row++) {
      axes.forEach((column, axis) =>
        view.setFloat64(at + 8 * axis, points.data[row * points.dimensions + column], true),
      );
      bytes.set(clusterColour(facilityOf(row)), at + 24);
      view.setInt32(at + 27, facilityOf(row), true);
    }
    yield bytes;
  }
}
