import type { Device } from './device.js';

// Dawn does not make GPUBufferUsage and GPUMapMode globals.
export const MAP_READ = 1;
const COPY_SRC = 4;
const COPY_DST = 8;
export const USAGE = { storage: 128 | COPY_SRC | COPY_DST, uniform: 64 | COPY_DST, readBack: MAP_READ | COPY_DST };

const MOST_IDLE_BYTES = 2 ** 28;

/** Buffers that wait for their next use. What they hold is arbitrary. */
export class BufferPool {
  private idle: GPUBuffer[] = [];
  private closed = false;

  constructor(private readonly device: Device) {}

  take(bytes: number, usage: number): GPUBuffer {
    // Four sizes an octave let a changing number of centres meet the same buffers.
    const step = 2 ** Math.max(12, Math.floor(Math.log2(bytes)) - 2);
    const size = Math.max(bytes, Math.min(this.device.bufferLimit, Math.ceil(bytes / step) * step));
    const at = this.idle.findLastIndex((buffer) => buffer.size === size && buffer.usage === usage);
    return at >= 0 ? this.idle.splice(at, 1)[0] : this.device.raw.createBuffer({ size, usage });
  }

  /** Empties `buffers` into the pool. After a failure they are not `sound`: an invalid buffer looks like any other. */
  give(buffers: GPUBuffer[], sound: boolean): void {
    this.idle.push(...buffers.splice(0));
    const allowed = sound && !this.closed ? MOST_IDLE_BYTES : 0;
    let bytes = this.idle.reduce((sum, { size }) => sum + size, 0);
    while (bytes > allowed) {
      const [oldest] = this.idle.splice(0, 1);
      bytes -= oldest.size;
      oldest.destroy();
    }
  }

  close(): void {
    this.closed = true;
    this.give([], false);
  }
}
