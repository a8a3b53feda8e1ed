// The linear state, and how a point enters it. Everything in this file is part of format 1.
import { Random } from '../problem/random.js';
import type { Matrix } from '../problem/types.js';
import { gaussianMatrix } from '../reduce/gaussian-map.js';
import { absorb, PRIME } from './field.js';
import {
  AXES_PER_WORD,
  CELL_BITS,
  FULL_LEVELS,
  layOut,
  LEVEL_SHIFT,
  LEVELS,
  regionSide,
  STEP_BITS,
  type Layout,
  type Settings,
} from './layout.js';
import { KEY, RecoveryTable, tableWords, type TableShape } from './recovery-table.js';

const REGION_STEPS = 2 ** (CELL_BITS + STEP_BITS);

const float = new DataView(new ArrayBuffer(8));

export class Tables {
  readonly layout: Layout;
  readonly words: Int32Array<ArrayBuffer>;
  /** Insertions less deletions. */
  count = 0;
  readonly points: RecoveryTable;
  readonly regions: RecoveryTable;
  readonly census: RecoveryTable;
  readonly gridMap?: Matrix;
  private readonly rowMap?: Matrix;
  private readonly shifts: Float64Array;
  private readonly salts: Int32Array;
  private readonly row: Float64Array;
  private readonly rowWords: Int32Array;
  private readonly place: Float64Array;

  constructor(readonly settings: Settings) {
    const layout = (this.layout = layOut(settings));
    const { rowDimensions, gridDimensions } = layout;
    const random = new Random(settings.seed);
    if (rowDimensions < settings.dimensions) this.rowMap = gaussianMatrix(rowDimensions, settings.dimensions, random);
    if (gridDimensions < rowDimensions) this.gridMap = gaussianMatrix(gridDimensions, rowDimensions, random);
    this.shifts = Float64Array.from({ length: LEVELS * gridDimensions }, () => random.uniform());
    this.salts = Int32Array.from({ length: LEVELS }, () => random.uint32());
    this.row = new Float64Array(rowDimensions);
    this.rowWords = new Int32Array(this.row.buffer);
    this.place = this.gridMap ? new Float64Array(gridDimensions) : this.row;
    this.words = new Int32Array(layout.words);
    let used = 0;
    const table = (shape: TableShape): RecoveryTable =>
      new RecoveryTable(shape, this.words.subarray(used, (used += tableWords(shape))), random.uint32() | 0);
    this.points = table(layout.points);
    this.regions = table(layout.regions);
    this.census = table(layout.census);
  }

  /** Inserts or deletes the point that begins at `start`. */
  update(data: Matrix['data'], start: number, sign: 1 | -1): void {
    const { row, points } = this;
    if (this.rowMap) applyMap(this.rowMap, data, start, row);
    // Adding 0 turns -0 into 0.
    else for (let axis = 0; axis < row.length; axis++) row[axis] = data[start + axis] + 0;
    if (this.gridMap) applyMap(this.gridMap, row, 0, this.place);

    packRow(this.rowWords, points.entry);
    points.update(points.hashKey(), sign);
    // A deletion must reach the levels that its insertion did, so the coordinates alone decide.
    const depth = Math.clz32(points.hashes[1]);
    for (let level = 0; level <= FULL_LEVELS + depth && level < LEVELS; level++) this.updateCell(level, sign);
    this.count += sign;
  }

  /**
   * The key is the region's hash, the level and the cell within the region;
   * the sums are the steps within the cell, their squares and a coin.
   */
  private updateCell(level: number, sign: 1 | -1): void {
    const { place, regions, census, shifts } = this;
    const { entry } = regions;
    const axes = place.length;
    const sumsStart = entry.length - axes - 2;
    const regionsPerUnit = (1 << level) / (this.settings.openingCost * regionSide(axes));
    let region = this.salts[level];
    let squares = 0;
    for (let i = KEY + 1; i < sumsStart; i++) entry[i] = level << LEVEL_SHIFT;
    for (let axis = 0; axis < axes; axis++) {
      const position = place[axis] * regionsPerUnit + shifts[level * axes + axis];
      const index = Math.floor(position);
      region = absorb(region, index | 0);
      if ((index | 0) !== index) region = absorbFloat(region, index);
      const steps = Math.min(REGION_STEPS - 1, (position - index) * REGION_STEPS) | 0;
      const step = steps & ((1 << STEP_BITS) - 1);
      entry[KEY + 1 + ((axis / AXES_PER_WORD) | 0)] |= (steps >> STEP_BITS) << (CELL_BITS * (axis % AXES_PER_WORD));
      entry[sumsStart + axis] = step;
      squares += step * step;
    }
    entry[KEY] = (region >>> 1) % PRIME;
    entry[sumsStart + axes] = squares;
    entry[sumsStart + axes + 1] = this.points.hashes[0] & 1;
    const lot = regions.hashKey();
    regions.update(absorb(region, -1), sign);

    census.entry[KEY] = (level << LEVEL_SHIFT) | (regions.hashes[0] >>> (32 - LEVEL_SHIFT));
    census.hashKey();
    census.update(lot, sign);
  }
}

/**
 * Writes the image of one point. Its sums run in a fixed order, so that a point has one image whatever batch it comes
 * in.
 */
export function applyMap(
  { data: map, dimensions }: Matrix,
  data: Matrix['data'],
  start: number,
  image: Float64Array,
): void {
  // Both maps have a multiple of four rows.
  for (let row = 0; row < image.length; row += 4) {
    let [a, b, c, d] = [0, 0, 0, 0];
    for (let axis = 0, at = row * dimensions; axis < dimensions; axis++, at++) {
      const value = data[start + axis];
      a += map[at] * value;
      b += map[at + dimensions] * value;
      c += map[at + 2 * dimensions] * value;
      d += map[at + 3 * dimensions] * value;
    }
    image[row] = a;
    image[row + 1] = b;
    image[row + 2] = c;
    image[row + 3] = d;
  }
}

function absorbFloat(hash: number, value: number): number {
  float.setFloat64(0, value);
  return absorb(absorb(hash, float.getInt32(0)), float.getInt32(4));
}

/** Two words below the prime hold all but the last three bits of a float64. */
function packRow(halves: Int32Array, entry: Int32Array): void {
  for (let i = 0; i < halves.length; i += 2) {
    const high = halves[i + 1];
    entry[KEY + i] = high >>> 1;
    entry[KEY + i + 1] = ((high & 1) << 29) | (halves[i] >>> 3);
  }
}

/** The coordinate on `axis` of a key of the points' table. */
export function unpackCoordinate(key: Int32Array, axis: number): number {
  float.setInt32(0, (key[2 * axis] << 1) | (key[2 * axis + 1] >> 29));
  float.setInt32(4, key[2 * axis + 1] << 3);
  return float.getFloat64(0);
}
