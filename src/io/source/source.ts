import { platform } from '#io-platform';
import { quote, UflError } from '../../problem/errors.js';
import type { FileSource } from '../types.js';

export const CHUNK_BYTES = 1 << 20;

/** Bytes from anywhere. `size` and `slice` are there when the source is not a one-way stream. */
export interface Source {
  name?: string;
  size?: number;
  chunks: AsyncIterable<Uint8Array>;
  slice?(start: number, end: number): Promise<ArrayBuffer>;
  /** The file of the same name with another extension, as a shapefile has several. */
  sibling?(extension: string): Promise<Uint8Array | undefined>;
  close?(): Promise<void>;
}

/** The part of laz-perf that is used. */
export interface LazModule {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  LASZip: new () => { open(address: number, length: number): void; getPoint(address: number): void };
}

/** What differs between Node and browsers. `#io-platform` resolves to one of the two. */
export interface IoPlatform {
  openPath(path: string): Promise<Source>;
  gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  loadLaz(): Promise<LazModule>;
}

export async function openSource(source: FileSource): Promise<Source> {
  if (typeof source === 'string') return platform.openPath(source);
  if (source instanceof ArrayBuffer) return openSource(new Uint8Array(source));
  if (ArrayBuffer.isView(source)) {
    const bytes = new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
    return sliceable(bytes.length, async (start, end) => bytes.slice(start, end).buffer);
  }
  if (source instanceof Blob)
    return {
      ...sliceable(source.size, (start, end) => source.slice(start, end).arrayBuffer()),
      name: (source as File).name,
    };
  if (source instanceof ReadableStream) return { chunks: streamChunks(source) };
  if (typeof source?.[Symbol.asyncIterator] === 'function') return { chunks: source };
  throw new UflError('invalid-input', `The source must be a path, a Blob, bytes or a stream, but is ${quote(source)}.`);
}

export function sliceable(size: number, slice: NonNullable<Source['slice']>): Source {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < size; start += CHUNK_BYTES)
      yield new Uint8Array(await slice(start, Math.min(size, start + CHUNK_BYTES)));
  }
  return { size, slice, chunks: chunks() };
}

/** Safari's streams are not async iterables. */
export async function* streamChunks(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    // A stream that has failed rejects again here, with the error that is already on its way.
    await reader.cancel().catch(() => undefined);
  }
}
