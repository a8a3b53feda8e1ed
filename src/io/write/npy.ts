import type { Pieces } from './table.js';

const PIECE_BYTES = 1 << 20;

type Numbers = Float32Array | Float64Array | Int32Array;

export function* encodeNpy(data: Numbers, shape: number[]): Pieces {
  yield* npyHeader(data, shape);
  yield* npyData(data);
}

/** For an array of the type of `data`. */
export function* npyHeader(data: Numbers, shape: number[]): Pieces {
  const type = `${data instanceof Int32Array ? 'i' : 'f'}${data.BYTES_PER_ELEMENT}`;
  const dictionary = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  // NumPy starts the data at a multiple of 64 bytes.
  const header = `${dictionary.padEnd(128 - 11)}\n`;
  yield Uint8Array.of(0x93, ...new TextEncoder().encode('NUMPY'), 1, 0, header.length, 0);
  yield header;
}

export function* npyData(data: Numbers): Pieces {
  for (let start = 0; start < data.byteLength; start += PIECE_BYTES) {
    yield new Uint8Array(data.buffer, data.byteOffset + start, Math.min(PIECE_BYTES, data.byteLength - start)).slice();
  }
}
