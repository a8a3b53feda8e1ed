import { open, readFile, stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badFile, checkLimit } from '../limits.js';
import { CHUNK_BYTES, sliceable, type IoPlatform } from './source.js';

const OPEN_FAILURES: Record<string, string> = {
  ENOENT: 'there is no such file.',
  ENOTDIR: 'there is no such file.',
  EACCES: 'there is no permission to read it.',
};

async function readSibling(path: string, extension: string): Promise<Uint8Array | undefined> {
  for (const spelling of [extension, extension.toUpperCase()]) {
    const sibling = `${path.replace(/\.\w+$/, '')}.${spelling}`;
    const stats = await stat(sibling).catch(() => undefined);
    if (!stats?.isFile()) continue;
    checkLimit(stats.size, 'document', `bytes in its .${extension} file`);
    const { buffer, byteOffset, length } = await readFile(sibling);
    return new Uint8Array(buffer, byteOffset, length);
  }
  return undefined;
}

export const platform: IoPlatform = {
  async openPath(path) {
    if (path === '-') return { name: 'standard input', chunks: process.stdin };
    const file = await open(path).catch((error: NodeJS.ErrnoException) => {
      throw badFile(OPEN_FAILURES[error.code ?? ''] ?? `it cannot be opened (${error.code}).`);
    });
    const close = (): Promise<void> => file.close();
    const stats = await file.stat();
    if (stats.isDirectory()) {
      await close();
      throw badFile('it is a folder, not a file.');
    }
    if (!stats.isFile()) return { name: path, chunks: file.createReadStream({ autoClose: false }), close };

    async function slice(start: number, end: number): Promise<ArrayBuffer> {
      const bytes = new Uint8Array(end - start);
      for (let filled = 0; filled < bytes.length;) {
        const { bytesRead } = await file.read(bytes, filled, Math.min(bytes.length - filled, 2 ** 30), start + filled);
        if (bytesRead === 0) throw badFile('it became shorter while it was read.');
        filled += bytesRead;
      }
      return bytes.buffer;
    }
    return { ...sliceable(stats.size, slice), name: path, close, sibling: (extension) => readSibling(path, extension) };
  },

  // Errors reach the reader through the returned stream, so the callback has nothing to do.
  gunzip: (chunks) =>
    pipeline(Readable.from(chunks, { objectMode: false }), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined),

  async loadLaz() {
    const { createLazPerf } = await import('laz-perf');
    // The module adds process-wide error handlers as it starts, which a library must not leave behind.
    const events: NodeJS.EventEmitter = process;
    const before = ['uncaughtException', 'unhandledRejection'].map((event) => ({
      event,
      listeners: events.listeners(event),
    }));
    const loading = createLazPerf({ printErr: () => undefined });
    for (const { event, listeners } of before) {
      for (const listener of events.listeners(event))
        if (!listeners.includes(listener)) events.off(event, listener as () => void);
    }
    return loading;
  },
};
