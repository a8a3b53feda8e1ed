// The memory that all threads' kernels share, handed out like a stack.
import { UflError } from '../../problem/errors.js';
import type { Geometry } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import { rowsFields } from './layout.js';

const PAGE = 2 ** 16;
const MOST_PAGES = 2 ** 16;
/** The first page holds the module's static data, which every thread writes again when it starts. */
const FIRST_ADDRESS = PAGE;

type Numbers = Uint8Array | Uint16Array | Uint32Array | Float32Array | Float64Array;
interface NumbersType<Array> {
  new (buffer: ArrayBufferLike, offset: number, length: number): Array;
  readonly BYTES_PER_ELEMENT: number;
}

export class Arena {
  readonly memory = reserveMemory();
  private top = FIRST_ADDRESS;
  /** Each growth gives a new buffer object over the same bytes. */
  private readonly buffers = new WeakSet<ArrayBufferLike>();

  /** Returns the address of `bytes` bytes that are not cleared. */
  reserve(bytes: number): number {
    const address = this.top;
    const top = address + 64 * Math.ceil(bytes / 64);
    const missing = Math.ceil((top - this.memory.buffer.byteLength) / PAGE);
    try {
      if (missing > 0) this.memory.grow(missing);
    } catch (cause) {
      const message = `The input needs over ${Math.round(top / 2 ** 20)} MiB of WebAssembly memory, which ends at 4 GiB or sooner. Use float32, or fewer points.`;
      throw new UflError('too-large', message, { cause });
    }
    this.top = top;
    return address;
  }

  take<Array extends Numbers>(type: NumbersType<Array>, length: number): Array {
    const address = this.reserve(length * type.BYTES_PER_ELEMENT);
    this.buffers.add(this.memory.buffer);
    return new type(this.memory.buffer, address, length);
  }

  /** An array of the same type as `model`. */
  takeLike<Array extends Numbers>(model: Array, length = model.length): Array {
    const type =
      { 1: Uint8Array, 2: Uint16Array, 8: Float64Array }[model.BYTES_PER_ELEMENT] ??
      (model[Symbol.toStringTag] === 'Uint32Array' ? Uint32Array : Float32Array);
    return this.take<Numbers>(type, length) as Array;
  }

  copy<Array extends Numbers>(array: Array): Array {
    const copy = this.takeLike(array);
    copy.set(array);
    return copy;
  }

  holds(array: Numbers): boolean {
    return this.buffers.has(array.buffer);
  }

  /** The array itself if it lies here already, and otherwise a copy. */
  adopt<Array extends Numbers>(array: Array): Array {
    return this.holds(array) ? array : this.copy(array);
  }

  /** Returns the address of a record of 32-bit fields. */
  record(fields: number[]): number {
    return this.copy(Uint32Array.from(fields)).byteOffset;
  }

  /** Returns the address of the kernels' description of a matrix, which is copied here if need be. */
  rows(matrix: Matrix, norm: Geometry['norm'] = 'l2'): number {
    return this.record(rowsFields(this.adopt(matrix.data).byteOffset, matrix, rowCount(matrix), norm));
  }

  /** Frees what `work` took once it is done. */
  async scope<Result>(work: () => Promise<Result>): Promise<Result> {
    const { top } = this;
    try {
      return await work();
    } finally {
      this.top = top;
    }
  }
}

/** Shared memory reserves its maximum at once, which phones may refuse. */
function reserveMemory(maximum = MOST_PAGES): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 16, maximum, shared: true });
  } catch (error) {
    if (maximum <= 1024) throw error;
    return reserveMemory(maximum / 2);
  }
}
