// Every number that steers the `table` search. Work is counted in operations of about a nanosecond.
import type { FiniteEffort } from '../../../problem/types.js';

export interface TableBudget {
  /** The work of the whole search for each cell of the table, up to `most`. */
  perCell: number;
  most: number;
  /** But at least this much for each pair of a sparse table, whose facilities grow in number with its size. */
  perSparsePair: number;
  /** The search ends once this share of its work has passed without a gain. */
  patience: number;
  /** The search ends once its own bound is within this share of the cost. */
  gap: number;
}

export const TABLE = {
  /** Efforts differ only in when they stop, so more effort is never worse. */
  budgets: {
    fast: { perCell: 300, most: 5e7, perSparsePair: 100, patience: 1, gap: 3e-3 },
    default: { perCell: 5e4, most: 5.5e8, perSparsePair: 1000, patience: 0.5, gap: 5e-5 },
    best: { perCell: 6e5, most: 8e9, perSparsePair: 1.5e4, patience: 0.6, gap: 0 },
  } satisfies Record<FiniteEffort, TableBudget>,
  /** Distances have few deep local optima, so they get less work: about as much as `parts` would spend. */
  metricBudgets: {
    fast: { perCell: 6, most: 1e7 },
    default: { perCell: 1e3, most: 2.4e7 },
    best: { perCell: 1.2e4, most: 2.5e9 },
  },
  /** Up to this much work, every set of sites is tried. */
  enumeration: 3e6,
  /** Lists are sparse where less than this share of the pairs is allowed. */
  sparseShare: 1 / 8,
  /** The work after which a local search lets its thread go. */
  slice: 2 ** 21,

  generation: {
    /** The runs that go side by side. The number may not depend on the threads, or the result would. */
    runs: 8,
    /** The length of the first runs, in passes over all facilities. */
    firstSweeps: 12,
    /** Each generation's runs are this much longer. */
    growth: 1.3,
    /**
     * They stop growing at this much work, or at this much for each pair of a sparse table.
     * The first get a quarter at most.
     */
    longest: 2e7,
    longestPerSparsePair: 60,
    /** The range of temperatures, as shares of what the clients of a facility pay. */
    coolest: 0.004,
    hottest: 0.1,
  },

  /** The core is the sites that the bound favours. Most generations search these alone. */
  core: {
    /** Sites for each facility. */
    perFacility: 3,
    /** A site whose share of the relaxation is above this belongs, if there is room. */
    share: 0.01,
    /** One generation in this many searches all sites. */
    period: 4,
    /**
     * The most memory for a core of dense lists. Where that holds fewer sites for each facility than this, there is
     * none.
     */
    mostBytes: 2.8e7,
    fewestPerFacility: 2,
  },

  cover: {
    /** The work for each cell, up to `most`, before the search gives up on serving every client. */
    perCell: 2e5,
    most: 3e9,
    /** The step of a penalty, as a share of the cost for each client: it is drawn from this range. */
    leastRaise: 0.02,
    mostRaise: 1,
    /** What is left of the raised penalties each time that every client is served. */
    relief: 0.7,
  },

  volume: {
    /** Iterations before the first generation, and before each later one. */
    first: 300,
    later: 60,
    /** The most work for them. A sparse table of more pairs than `plainPairs` gets more, in proportion. */
    firstWork: 4e8,
    laterWork: 3e7,
    plainPairs: 1e6,
    /** Steps aim at this multiple of the best cost. */
    aim: 1.01,
    /** `Manner` explains these. */
    stride: 0.1,
    freshness: 1 / 12,
  },
};
