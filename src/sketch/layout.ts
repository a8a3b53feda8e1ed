// Everything in this file is part of format 1: a saved sketch is only meaningful with the same sizes and grids.
import { badOption } from '../problem/errors.js';
import { checkByRules, COUNT, INTEGER, number, type Rules } from '../problem/rules.js';
import { LAYERS, PARTS, KEY, tableWords, type TableShape } from './recovery-table.js';

/** Options of `CostSketch`. Sketches merge only when all four agree. */
export interface CostSketchOptions {
  /** The number of coordinates of a point. Distances are Euclidean. */
  dimensions: number;
  /** The price of a facility. */
  openingCost: number;
  /** The most bytes that the sketch holds, and that `toBytes` returns. Default 32,000,000. */
  memory?: number;
  /** Default 1. */
  seed?: number;
}

export type Settings = Required<CostSketchOptions>;
export const SETTING_NAMES = ['dimensions', 'openingCost', 'memory', 'seed'] as const;

/** Points with more coordinates are mapped to this many. */
const ROW_DIMENSIONS = 128;
/** Rows with more coordinates are mapped again, to this many, to find their cells. */
const GRID_DIMENSIONS = 16;
/** Level j looks at distances up to its reach, the price over 2^j. */
export const LEVELS = 30;
/** A ball of a level's reach that pays for a facility holds at least 2^this of the level's sampled points. */
export const FULL_LEVELS = 4;
/** A region has 2^CELL_BITS cells a side, and a cell 2^STEP_BITS steps. */
export const CELL_BITS = 3;
export const STEP_BITS = 5;
/** How many of a cell's coordinates share a word of its key. */
export const AXES_PER_WORD = 8;
/** The level stands above the cell's coordinates in a word. */
export const LEVEL_SHIFT = CELL_BITS * AXES_PER_WORD;

/** Set aside for the header, the grids' shifts and scratch rows. */
const RESERVED_BYTES = 8192;
const LEAST_SLOTS_PER_PART = 4;
const MOST_MEMORY = 2e9;

export interface Layout {
  rowDimensions: number;
  gridDimensions: number;
  /** Sampled points, whole. */
  points: TableShape;
  /** The cells of sampled regions, with the sums that give their centres and spreads. */
  regions: TableShape;
  /** Cells sampled one by one, with their counts alone. */
  census: TableShape;
  words: number;
}

/** The share of the distinct points that a level records. */
export function levelRate(level: number): number {
  return Math.min(1, 2 ** (FULL_LEVELS - level));
}

/** The side of a region over its level's reach. Every axis cuts, so more axes need wider regions. */
export function regionSide(gridDimensions: number): number {
  return 2.25 * Math.sqrt(gridDimensions);
}

const RULES: Rules = {
  dimensions: COUNT,
  openingCost: number('a number from 1e-100 to 1e150', (value) => value >= 1e-100 && value <= 1e150),
  memory: number(
    `a whole number of bytes up to ${MOST_MEMORY}`,
    (value) => Number.isInteger(value) && value <= MOST_MEMORY,
  ),
  seed: INTEGER,
};

export function checkSettings(options: CostSketchOptions): Settings {
  checkByRules(options, 'CostSketch', RULES, ['dimensions', 'openingCost']);
  const { dimensions, openingCost, memory = 32e6, seed = 1 } = options;
  return { dimensions, openingCost, memory, seed: seed + 0 };
}

export function layOut({ dimensions, memory }: Settings): Layout {
  const rowDimensions = Math.min(dimensions, ROW_DIMENSIONS);
  const gridDimensions = Math.min(dimensions, GRID_DIMENSIONS);
  const mapEntries = (rows: number, columns: number): number => (rows < columns ? rows * columns : 0);
  const reserved =
    RESERVED_BYTES + 4 * (mapEntries(rowDimensions, dimensions) + mapEntries(gridDimensions, rowDimensions));
  const pointPercent = rowDimensions > 8 ? 30 : 15;
  const tables = [
    { percent: pointPercent, keyWords: 2 * rowDimensions, sumWords: 0 },
    {
      percent: 90 - pointPercent,
      keyWords: 1 + Math.ceil(gridDimensions / AXES_PER_WORD),
      sumWords: gridDimensions + 2,
    },
    { percent: 10, keyWords: 1, sumWords: 0 },
  ].map(({ percent, keyWords, sumWords }) => ({
    keyWords,
    sumWords,
    bytesPerSlot: Math.ceil((400 * LAYERS * PARTS * (KEY + keyWords + sumWords)) / percent),
  }));
  const least = reserved + LEAST_SLOTS_PER_PART * Math.max(...tables.map(({ bytesPerSlot }) => bytesPerSlot));
  if (memory < least) throw badOption('memory', `at least ${least} bytes for ${dimensions} dimensions`, memory);
  const [points, regions, census] = tables.map(({ bytesPerSlot, ...shape }) => ({
    ...shape,
    slotsPerPart: Math.floor((memory - reserved) / bytesPerSlot),
  }));
  return {
    rowDimensions,
    gridDimensions,
    points,
    regions,
    census,
    words: tableWords(points) + tableWords(regions) + tableWords(census),
  };
}
