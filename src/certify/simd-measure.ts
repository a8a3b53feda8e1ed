// Measures long rows in float32 SIMD, and takes off all that float32 may have added.
import { compileWasm } from '../backend/wasm.js';
import { base64 } from '../generated/certify-wasm.js';
import type { Geometry } from '../problem/metrics.js';
import { rowCount } from '../problem/points.js';
import type { Matrix } from '../problem/types.js';
import type { Pace } from './pace.js';
import { BATCH, CLIENTS_PER_STEP, type Measure, type MeasuredSpace } from './scan.js';

const FLOAT32_STEP = 2 ** -23;
/** Below this, squares underflow. */
const SMALLEST_LENGTH = 1e-18;
/** A pair whose rounded coordinates blur more than this share of its length is measured again in float64. */
const LARGEST_BLUR = 1e-5;
const LARGEST_BYTES = 2 ** 31;
const PAGE_BYTES = 65536;

interface Kernel {
  memory: WebAssembly.Memory;
  nearRows(
    rows: number,
    dimensions: number,
    batch: number,
    list: number,
    limits: number,
    count: number,
    manhattan: boolean,
    hits: number,
    sums: number,
  ): number;
}

export interface SimdRequest {
  points: Matrix;
  /** The row of `points` for each client. */
  clientRows: Uint32Array;
  sites: Matrix;
  norm: Geometry['norm'];
  /** Cost over length. */
  discount: number;
  exactCost: MeasuredSpace['cost'];
}

/** Undefined where the points do not fit in WebAssembly's memory. */
export async function simdMeasure(
  { points, clientRows, sites, norm, discount, exactCost }: SimdRequest,
  pace: Pace,
): Promise<Measure | undefined> {
  const { dimensions } = points;
  const bytes = 4 * ((clientRows.length + BATCH) * dimensions + (3 + BATCH) * CLIENTS_PER_STEP);
  if (bytes > LARGEST_BYTES) return undefined;
  const instance = await WebAssembly.instantiate(await compileWasm(base64));
  const { memory, nearRows } = instance.exports as unknown as Kernel;
  memory.grow(Math.ceil(bytes / PAGE_BYTES));
  let used = 0;
  const floats = (length: number): Float32Array => {
    const array = new Float32Array(memory.buffer, used, length);
    used += array.byteLength;
    return array;
  };
  const integers = (length: number): Uint32Array => new Uint32Array(memory.buffer, floats(length).byteOffset, length);
  const [batch, sums, limits] = [BATCH * dimensions, BATCH * CLIENTS_PER_STEP, CLIENTS_PER_STEP].map(floats);
  const [list, hits] = [CLIENTS_PER_STEP, CLIENTS_PER_STEP].map(integers);
  const rows = floats(clientRows.length * dimensions);

  const manhattan = norm === 'l1';
  const origin = Float64Array.from(points.data.subarray(clientRows[0] * dimensions, (clientRows[0] + 1) * dimensions));
  const extent = Math.max(
    await extentOf(points, origin, pace),
    sites === points ? 0 : await extentOf(sites, origin, pace),
    1e-150,
  );
  /** Copies a row, centred and scaled, and returns how far rounding may have moved it. */
  const pack = ({ data }: Matrix, row: number, target: Float32Array, start: number, stride: number): number => {
    let size = 0;
    for (let axis = 0; axis < dimensions; axis++) {
      const value = (data[row * dimensions + axis] - origin[axis]) / extent;
      target[start + axis * stride] = value;
      size += manhattan ? Math.abs(value) : value * value;
    }
    return FLOAT32_STEP * (manhattan ? size : Math.sqrt(size)) + SMALLEST_LENGTH;
  };
  const clientBlur = new Float64Array(clientRows.length);
  for (let client = 0; client < clientRows.length; client++) {
    clientBlur[client] = pack(points, clientRows[client], rows, client * dimensions, 1);
    if (pace.due(dimensions)) await pace.pause();
  }

  const sumError = (dimensions + 8) * FLOAT32_STEP;
  const unit = extent * discount;
  const siteBlur = new Float64Array(BATCH);
  let packed: Uint32Array | undefined;
  return (group, clients, reach, builders) => {
    if (group !== packed)
      for (let lane = 0; lane < BATCH; lane++)
        siteBlur[lane] = pack(sites, group[lane % group.length], batch, lane, BATCH);
    packed = group;
    const widestBlur = Math.max(...siteBlur);
    list.set(clients);
    for (let i = 0; i < clients.length; i++) {
      const length = (reach[clients[i]] / unit + clientBlur[clients[i]] + widestBlur) * (1 + 2 * sumError);
      limits[i] = manhattan ? length : length * length;
    }
    const found = nearRows(
      rows.byteOffset,
      dimensions,
      batch.byteOffset,
      list.byteOffset,
      limits.byteOffset,
      clients.length,
      manhattan,
      hits.byteOffset,
      sums.byteOffset,
    );
    for (let hit = 0; hit < found; hit++) {
      const client = clients[hits[hit]];
      for (let lane = 0; lane < group.length; lane++) {
        const sum = sums[hit * BATCH + lane];
        if (sum > limits[hits[hit]]) continue;
        const length = manhattan ? sum : Math.sqrt(sum);
        const blur = clientBlur[client] + siteBlur[lane];
        const cost =
          blur > LARGEST_BLUR * length ? exactCost(group[lane], client) : (length * (1 - sumError) - blur) * unit;
        if (cost < reach[client]) builders[lane].push(client, cost);
      }
    }
    return clients.length * (2 + dimensions / 4) + found * BATCH;
  };
}

async function extentOf(matrix: Matrix, origin: Float64Array, pace: Pace): Promise<number> {
  const { data, dimensions } = matrix;
  let extent = 0;
  for (let row = 0; row < rowCount(matrix); row++) {
    for (let axis = 0; axis < dimensions; axis++)
      extent = Math.max(extent, Math.abs(data[row * dimensions + axis] - origin[axis]));
    if (pace.due(dimensions)) await pace.pause();
  }
  return extent;
}
