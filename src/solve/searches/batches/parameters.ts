// Every number that steers the `batches` search. Work is counted in rows, not seconds, so that a seed gives one
// result on every machine.
import type { CutRequest } from '../../../backend/trainer.js';
import type { FiniteEffort } from '../../../problem/types.js';

/** Noisy batches that grow, which shakes the centres out of poor places, and then passes over the whole sample. */
export interface Round {
  /** The passes over the sample that the noisy batches add up to. */
  noisyPasses: number;
  /** The rows that a centre is the mean of, in the first noisy batch. Fewer shake harder. */
  firstWindow: number;
  /** Whole passes under Hartigan's rule. The pass for the statistics comes on top. */
  settlingPasses: number;
  /** Lists of neighbours grow until rows would save only this share of their cost beyond them. */
  mostMissed: number;
  /** But not beyond this length. */
  mostNeighbours: number;
}

export interface Schedule {
  /** Each effort goes through the rounds of the lesser efforts first, and the cheapest centres are kept. */
  rounds: Round[];
  /** With a count, the sample has at most this many rows for each centre. */
  rowsPerCentre: number;
}

const QUICK: Round = {
  noisyPasses: 1.2,
  firstWindow: 16,
  settlingPasses: 0,
  mostMissed: 0.004,
  mostNeighbours: 48,
};
const USUAL: Round = {
  noisyPasses: 4,
  firstWindow: 12,
  settlingPasses: 2,
  mostMissed: 0.001,
  mostNeighbours: 64,
};
const LONG: Round = {
  noisyPasses: 24,
  firstWindow: 12,
  settlingPasses: 6,
  mostMissed: 0.0002,
  mostNeighbours: 320,
};

export const BATCHES = {
  schedules: {
    fast: { rounds: [QUICK], rowsPerCentre: 320 },
    default: { rounds: [QUICK, USUAL], rowsPerCentre: 1024 },
    best: { rounds: [QUICK, USUAL, LONG, LONG], rowsPerCentre: 4096 },
  } satisfies Record<FiniteEffort, Schedule>,

  /** At a price, the count grows no further than this many rows to a facility. */
  fewestClients: 4,

  sample: {
    /** Whatever the count, this many rows are taken. */
    leastRows: 2 ** 16,
    /** The sample has at most this share of a large input's rows. In 16 bits it takes half their bytes. */
    mostShare: 0.6,
    /** An input with more numbers than this is large. */
    largeNumbers: 2 ** 27,
  },

  growth: {
    /** The count grows by at most this factor in a stage. */
    factor: 4,
    /** A stage trains on this many rows for each centre, or on one pass if that is less. */
    rowsPerCentre: 320,
    /** Its windows grow from the first of these to the second, which is also what it measures for each centre. */
    windows: [16, 128],
    /** The fewest rows that it measures. */
    leastMeasured: 4096,
    /** The bounds on the true saving of cuts over the one that they promise, as measured by the stage before. */
    payoffs: [0.5, 4],
  },

  noisy: {
    /** `Batch` explains these. */
    batch: { memory: 0.5, inertia: 3, leastDistance: 0.3, mostDiscount: 0.1 },
    /** The first window is at most this share of a cluster. */
    mostFirstShare: 0.25,
    /** A smaller batch costs more to hand out than to compute. */
    fewestRows: 64,
  },
  /** `Batch` explains these. */
  settling: { memory: 0, inertia: 0, leastDistance: 0.01, mostDiscount: 0.1 },

  neighbours: {
    fewest: 32,
    /** Lists are made anew once the batches have cost this many times what that does. */
    relistAfter: 6,
    /** And never within fewer passes than this. */
    leastPasses: 0.5,
    /**
     * Once lists have missed over this share of the cost, they grow in proportion past the round's limit: up to this
     * share of the centres, or to this many products for a pass.
     */
    stretch: { missed: 0.007, share: 0.1, products: 2.5e9 },
    /** From this share on they may be this many times the limit at any cost, and the statistics try all centres. */
    failing: { missed: 0.03, factor: 2 },
    /** From one epoch to the next, lists keep at least this share of their length. */
    leastKept: 0.75,
    /** `Epoch` explains these. */
    lostFrom: 2,
    probes: 512,
  },

  /** `CutRequest` explains these. */
  cuts: { mostPieces: 8, trainingRows: 128, steps: 3, outlierFactor: 2 } satisfies Omit<CutRequest, 'clusters'>,

  exchange: {
    /** After a round, cuts are tried on this share of the clusters, and on at least this many. */
    triedShare: 0.15,
    leastTried: 24,
    /** A cut is taken to save this many times what it promises when it is weighed against a closing. */
    optimism: 1.5,
    /** Changes that promise this many times what they lose show clusters that were missed, and are made at once. */
    clearFactor: 4,
    /** Unless they promise less than this share of the cost: that is left to the next round, or to `exchange`. */
    leastRepair: 0.002,
    /** The most rounds of such changes in a row. */
    mostRepairs: 24,
  },

  /** Where one more cut would save this share of the whole cost, the trial moves of `parts` still gain. */
  lumpyShare: 0.02,

  /** The share by which the true cost may exceed the one that training measured, before `exchange` must follow. */
  mostSurprise: 0.005,

  /** Up to this many products for one pass, the exact median steps of `finish` cost next to nothing. */
  cheapPass: 2e8,
};
