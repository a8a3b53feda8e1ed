// What steers the methods for inputs beyond the memory. Sizes in memory are in budget.ts.
import type { FiniteEffort } from '../problem/types.js';

export const SAMPLE = {
  /** A lot's rows are measured against pivots with this many coordinates in all, to find the rows that lie apart. */
  pivotNumbers: 4096,
  /** Fewer are not worth reading every row for. */
  fewestPivots: 16,
  /** There are no more pivots than one in this many rows. */
  rowsPerPivot: 16,
  /** A row's chance is its share of the cost, plus its share of the weight, plus this times an even share. */
  evenShare: 0.25,
  /**
   * In few and in many dimensions: the rows that are drawn for each facility where the memory holds them, and the
   * number below which parts on disk may do better.
   */
  rowsPerFacility: { few: { wanted: 512, least: 64 }, many: { wanted: 96, least: 8 } },
  /** With fewer than this, a sample is never solved. */
  fewestRowsPerFacility: 3,
  /** A sample has at least this many coordinates, which are solved in a moment. */
  leastNumbers: 2 ** 21,
  /** Without a count, the most rows and coordinates. */
  mostRows: 2 ** 21,
  mostNumbers: 2 ** 28,
  /** A facility is fitted to its own sampled rows, so its saving is overrated by about what this many of them pay. */
  flattery: 1,
  /** Up to this many dimensions count as few. */
  fewDimensions: 8,
  /** The rows on which the worth of more facilities is measured, and the most coordinates of those. */
  probes: { least: 2048, numbers: 2 ** 17 },
};

interface PassEffort {
  /** In many dimensions, the rows that are visited in small batches first, for each facility and as a share of all. */
  early: { rowsPerFacility: number; share: number };
  /** The median of m rows costs about 1 / 2m more than the true one, so the last visit needs no more rows than this. */
  rowsPerFacility: number;
  /** Steps over all those rows at once, where batches would not do. */
  steps: number;
}

export const PASSES = {
  efforts: {
    fast: { early: { rowsPerFacility: 0, share: 0 }, rowsPerFacility: 500, steps: 1 },
    default: { early: { rowsPerFacility: 1000, share: 0.85 }, rowsPerFacility: 2000, steps: 2 },
    best: { early: { rowsPerFacility: 8000, share: 6 }, rowsPerFacility: 20_000, steps: 8 },
  } satisfies Record<FiniteEffort, PassEffort>,
  /** A visit takes in at least this many coordinates, which is quick, and with few facilities worth the digits. */
  leastNumbers: 2 ** 26,
  /** The centres move about this many times in a visit by batches. */
  batches: 12,
  /** A batch is at least this many lots, so that as many workers share it. */
  lotsPerBatch: 2,
  /** A lot has at least this many rows for each facility, or its sums would take longer than its rows. */
  rowsPerFacility: 6,
  /** Before early batch t, what was summed so far is multiplied by (t + memory) / (t + 2 · memory). */
  memory: 4,
  /** And by this before the last visit, in which nothing more is forgotten. */
  keptForLast: 0.5,
  /**
   * For a count, the share of facilities that the sample opens on top, and the share of the early batches that keep
   * all.
   */
  surplus: { share: 0.3, keptFor: 0.4 },
  /** Batches need weights that are even: (Σw)² / Σw² must be this share of the rows. */
  evenness: 0.25,
  /** A whole step is lengthened by this factor. Anything under 2 still descends. */
  overshoot: 1.5,
  /** For the 1-norm, distances on an axis count as at least this share of their mean. */
  axisFloor: 0.25,
};

/** Points that the sample missed and that may deserve facilities of their own. */
export const OUTLIERS = {
  /** An outlier is this many times the mean distance from its facility. */
  distance: 3,
  /** The costliest are kept, up to this share of the sample's size. */
  shareOfSample: 1 / 8,
  /** If facilities among them would save this share of the cost, the sample is solved again with them. */
  worthwhileGain: 1e-3,
  mostRounds: 3,
};

export const PARTS = {
  /** Larger parts have less border, but give fewer workers something to do. */
  mostRows: 2 ** 21,
  /** Parts are planned to hold from and up to these shares of that, as their sizes are only estimated. */
  fill: { least: 0.4, most: 0.85 },
  /** A part is made of about this many cells, and a cell's size is estimated from at least this many sampled rows. */
  cellsPerPart: 64,
  rowsPerCell: 8,
  /** For a count, the parts are solved quickly at trial prices until their total is within this factor of it. */
  countTolerance: 1.5,
  mostTrials: 4,
};
