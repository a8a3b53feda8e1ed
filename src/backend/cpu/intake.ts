// Copies the caller's points into the arena: checked, embedded, and with equal points merged.
import { UflError } from '../../problem/errors.js';
import { embed } from '../../problem/metrics.js';
import { checkFinite, LARGEST_COORDINATE, rowCount } from '../../problem/points.js';
import { mix32 } from '../../problem/random.js';
import type { Matrix, Metric } from '../../problem/types.js';
import { NONE } from '../backend.js';
import type { Machine } from './machine.js';

/** Squares of differences between smaller numbers underflow float64. */
const SMALLEST_SCALE = 1e-140;
/** Unit rows of larger float32 inputs stay in float32: float64 would halve the speed and the largest input. */
const MOST_NUMBERS_WIDENED = 2 ** 24;
const PAGE_BYTES = 4096;

export interface DistinctPoints {
  points: Matrix;
  /** For each of the caller's rows, its row in `points`. */
  rowOfInput: Uint32Array;
}

export async function takeIn(machine: Machine, input: Matrix, metric: Metric, name: string): Promise<DistinctPoints> {
  const { pool, arena, run } = machine;
  const count = rowCount(input);
  const points = await copyEmbedded(machine, input, metric, name);
  return arena.scope(async () => {
    const hashes = arena.take(Uint32Array, count);
    const sizes = arena.take(Float64Array, count);
    await pool.runKernel(
      'hashRows',
      {
        count,
        itemCost: 20 + 4 * points.dimensions,
        values: [arena.rows(points), hashes.byteOffset, sizes.byteOffset],
      },
      run,
    );
    checkSizes(points, sizes, name);
    return mergeEqualRows(machine, points, hashes);
  });
}

async function copyEmbedded(
  { pool, arena, run }: Machine,
  input: Matrix,
  metric: Metric,
  name: string,
): Promise<Matrix> {
  const embedded = (first: number, end: number): Matrix => {
    if (metric === 'cosine' || metric === 'haversine') checkFinite(input, name, first, end);
    return embed(
      { data: input.data.subarray(first * input.dimensions, end * input.dimensions), dimensions: input.dimensions },
      metric,
      name,
      first,
    );
  };
  const { data: model, dimensions } = embedded(0, 1);
  const keepsType = metric === 'cosine' && input.data.length > MOST_NUMBERS_WIDENED;
  const data = arena.takeLike(keepsType ? input.data : model, rowCount(input) * dimensions);
  await pool.runKernel(
    'touchPages',
    {
      count: Math.floor(data.byteLength / PAGE_BYTES),
      itemCost: 4 * PAGE_BYTES,
      values: [data.byteOffset, PAGE_BYTES],
    },
    run,
  );
  await run.inBlocks(rowCount(input), dimensions, (first, end) =>
    data.set(embedded(first, end).data, first * dimensions),
  );
  return { data, dimensions };
}

function checkSizes(points: Matrix, sizes: Float64Array, name: string): void {
  let largest = 0;
  for (let row = 0; row < sizes.length; row++) {
    if (!(sizes[row] <= LARGEST_COORDINATE)) checkFinite(points, name, row, row + 1);
    if (sizes[row] > largest) largest = sizes[row];
  }
  if (largest > 0 && largest < SMALLEST_SCALE) {
    throw new UflError(
      'invalid-input',
      `${name}: every coordinate is under ${SMALLEST_SCALE} in size, too small to measure in float64. Scale them up.`,
    );
  }
}

/** Keeps the first of equal rows, moving rows and hashes down over the gaps. */
async function mergeEqualRows(
  { arena, run }: Machine,
  { data, dimensions }: Matrix,
  hashes: Uint32Array,
): Promise<DistinctPoints> {
  const rowOfInput = new Uint32Array(hashes.length);
  const table = arena.take(Uint32Array, 2 ** Math.ceil(Math.log2(1.5 * hashes.length))).fill(NONE);
  const mask = table.length - 1;
  const equal = (a: number, b: number): boolean => {
    for (let axis = 0; axis < dimensions; axis++)
      if (data[a * dimensions + axis] !== data[b * dimensions + axis]) return false;
    return true;
  };
  let kept = 0;
  await run.inBlocks(hashes.length, 8 + dimensions, (first, end) => {
    for (let row = first; row < end; row++) {
      let slot = mix32(hashes[row]) & mask;
      while (table[slot] !== NONE && !(hashes[table[slot]] === hashes[row] && equal(table[slot], row)))
        slot = (slot + 1) & mask;
      if (table[slot] === NONE) {
        if (kept < row)
          for (let axis = 0; axis < dimensions; axis++) data[kept * dimensions + axis] = data[row * dimensions + axis];
        hashes[kept] = hashes[row];
        table[slot] = kept++;
      }
      rowOfInput[row] = table[slot];
    }
  });
  return { points: { data: data.subarray(0, kept * dimensions), dimensions }, rowOfInput };
}
