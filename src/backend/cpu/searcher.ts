// Runs assembly/search on one part. The result is a pure function of the task, which is plain data.

import type { Matrix } from '../../problem/types.js';
import { rowsFields } from './layout.js';
import type { PartResult, PartTask, RegionTuning } from '../part-task.js';

interface SearchExports {
  memory: WebAssembly.Memory;
  reset(): void;
  reserve(bytes: number): number;
  begin(part: number, tuning: number, seed: number, price: number, sphere: number): void;
  prepare(): void;
  productCount(): number;
  visit(heat: number, budget: number): number;
}

/** In the order of `Tuning` in assembly/search/part.ts. */
const TUNING_FIELDS: (keyof RegionTuning)[] = [
  'regionSize',
  'ringSize',
  'focusSize',
  'trials',
  'coverage',
  'dearness',
  'fewDimensions',
  'sureTrials',
  'mostSteps',
  'patience',
  'tolerance',
  'farthest',
  'overshoot',
  'aimedTries',
  'blindTries',
];

type Numbers = Uint8Array | Uint32Array | Float32Array | Float64Array;

/** The buffers of the typed arrays anywhere in `value`, to move them to another thread without a copy. */
export function buffersOf(value: object): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return [...new Set(Object.values(value).flatMap((field) => (typeof field === 'object' ? buffersOf(field) : [])))];
}

export class Searcher {
  private readonly wasm: SearchExports;
  private task?: PartTask;
  private spent = 0;
  private read?: () => PartResult;

  constructor(instance: WebAssembly.Instance) {
    this.wasm = instance.exports as unknown as SearchExports;
  }

  load(task: PartTask): void {
    const { wasm } = this;
    const { clients, sites, facilityCount, geometry } = task;
    const clientCount = task.weights.length;
    const room = facilityCount + (task.keepCount ? 0 : Math.min(clientCount, 3 * facilityCount + 64));
    wasm.reset();
    const rows = (matrix: Matrix, count: number, address = this.write(matrix.data)): number =>
      this.write(Uint32Array.from(rowsFields(address, matrix, count, geometry.norm)));

    const labels = this.write(task.labels);
    const distances = this.write(task.distances);
    const positions = this.write(task.positions, room * clients.dimensions);
    const isOpen = this.write(new Uint8Array(room).fill(1, 0, facilityCount));
    const openSites = this.write(sites?.open, room);
    const fields = [
      ...[rows(clients, clientCount), this.write(task.weights), this.write(task.squaredHeights), labels, distances],
      ...[rows({ data: task.positions, dimensions: clients.dimensions }, room, positions), isOpen, task.fixedCount],
      ...[
        rows(
          sites && !sites.isTable ? sites.places : clients,
          sites?.homes.length ?? 0,
          sites && !sites.isTable ? undefined : 0,
        ),
        openSites,
      ],
      ...[this.write(sites?.homes), this.write(sites?.prices), sites?.isTable ? this.write(sites.places.data) : 0],
      ...[sites?.exhaustive ?? false, task.keepCount, geometry.arcs].map(Number),
    ];
    const tuning = this.write(Float64Array.from(TUNING_FIELDS, (name) => task.tuning[name]));
    wasm.begin(this.write(Uint32Array.from(fields)), tuning, task.seed, task.price, geometry.sphere);
    wasm.prepare();

    this.task = task;
    this.spent = 0;
    this.read = () => {
      const { buffer } = wasm.memory;
      const open = new Uint8Array(buffer, isOpen, room);
      const used = Math.max(facilityCount, open.lastIndexOf(1) + 1);
      return {
        isOpen: open.slice(0, used),
        positions: new Float64Array(buffer, positions, used * clients.dimensions).slice(),
        sites: new Uint32Array(buffer, openSites, sites ? used : 0).slice(),
        labels: new Uint32Array(buffer, labels, clientCount).slice(),
        distances: new Float64Array(buffer, distances, clientCount).slice(),
        products: wasm.productCount(),
      };
    };
  }

  /** Searches one region. Returns whether work is left. */
  step(): boolean {
    const { work, heat } = this.task!;
    if (this.spent >= work) return false;
    const temperature = heat[0] + ((heat[1] - heat[0]) * this.spent) / work;
    this.spent = this.wasm.visit(temperature, work);
    return this.spent < work;
  }

  result(): PartResult {
    const result = this.read!();
    this.task = this.read = undefined;
    return result;
  }

  /** Returns the address of a copy with room for `length` numbers, or 0 for no array. */
  private write(array: Numbers | undefined, length = array?.length ?? 0): number {
    if (!array) return 0;
    const address = this.wasm.reserve(length * array.BYTES_PER_ELEMENT) >>> 0;
    new Uint8Array(this.wasm.memory.buffer, address).set(
      new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
    );
    return address;
  }
}
