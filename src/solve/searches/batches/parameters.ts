// Every number that steers the `batches` search. Work is counted in rows, not seconds, so that a seed gives one
// result on every machine.
import type { CutRequest } from '../../../backend/trainer.js';
import type { FiniteEffort } from '../../../problem/types.js';

/** Noisy batches shake the centres out of poor places. They grow, so that the centres come to rest. */
export interface Noise {
  /** The rows that a centre is the mean of, in the first batch and at most in the last. Fewer shake harder. */
  windows: [first: number, last: number];
  /** The share of a window that one batch renews. Raw centres need a small one, or the unlucky lose all their rows. */
  batchShare: number;
}

/** Noisy batches, and then passes over the whole sample. */
export interface Round extends Noise {
  /** The passes over the sample that the noisy batches add up to. */
  noisyPasses: number;
  /** Whole passes under Hartigan's rule. The pass for the statistics comes on top. */
  settlingPasses: number;
  /** Lists of neighbours grow until rows would save only this share of their cost beyond them. */
  mostMissed: number;
}

/** A short dense epoch on a part of the sample. It trains on some rows, and its statistics come from others. */
export interface Stage extends Noise {
  trained: { least: number; perCentre: number };
  measured: Stage['trained'];
}

export interface Schedule {
  /** Of the centres that they end with, the cheapest are kept. */
  rounds: Round[];
  /** The sample is half the input, but has between these many rows for each centre. */
  rowsPerCentre: [least: number, most: number];
  /** But whatever the count, this many. */
  leastRows: number;
}

const QUICK: Round = { noisyPasses: 2, windows: [6, 64], batchShare: 0.2, settlingPasses: 0, mostMissed: 0.016 };
/** With more rounds to come, the first only has to give each row a label. */
export const OPENING: Round = { ...QUICK, noisyPasses: 1 };
const USUAL: Round = { noisyPasses: 4, windows: [12, Infinity], batchShare: 0.5, settlingPasses: 1, mostMissed: 0.016 };
const LONG: Round = {
  noisyPasses: 24,
  windows: [12, Infinity],
  batchShare: 0.5,
  settlingPasses: 6,
  mostMissed: 0.0002,
};

export const BATCHES = {
  schedules: {
    fast: { rounds: [QUICK], rowsPerCentre: [80, 192], leastRows: 2 ** 13 },
    default: { rounds: [OPENING, USUAL], rowsPerCentre: [1024, 1024], leastRows: 2 ** 14 },
    best: { rounds: [OPENING, USUAL, LONG, LONG], rowsPerCentre: [4096, 4096], leastRows: 2 ** 16 },
  } satisfies Record<FiniteEffort, Schedule>,

  /** At a price, the count grows no further than this many rows to a facility. */
  fewestClients: 4,

  /** Dense passes take time with the square of the count. So further centres come from cuts, and keep their labels. */
  mostFirstCentres: 1024,
  /** A seed lies this share of the way from a row to the middle of the points. */
  seedPull: 0.25,
  warmUp: {
    trained: { least: 0, perCentre: 20 },
    measured: { least: 256, perCentre: 6 },
    windows: [6, 10],
    batchShare: 0.2,
  } satisfies Stage,

  sample: {
    /** The sample has at most this share of a large input's rows. In 16 bits it takes half their bytes. */
    mostShare: 0.6,
    /** An input with more numbers than this is large. */
    largeNumbers: 2 ** 27,
  },

  growth: {
    /** The count grows by at most this factor in a stage. */
    factor: 4,
    stage: {
      trained: { least: 4096, perCentre: 32 },
      measured: { least: 4096, perCentre: 32 },
      windows: [10, 64],
      batchShare: 0.5,
    } satisfies Stage,
    /** Growth has a sample of its own: this share of the clients, but at least this many. */
    sample: { share: 0.25, least: 2 ** 14 },
    /**
     * Growth looks ahead if the last facilities each saved `steady` times half the price, and what those before them saved. It
     * then takes cuts that promise only the share `leastGain` of the price.
     */
    lookAhead: { steady: 0.7, leastGain: 0.2 },
    /** A start is trained further if the goal wants less than this many times its facilities. */
    mostFromStart: 1.5,
    /** The bounds on the true saving of cuts over the one that they promise, as measured by the stage before. */
    payoffs: [0.5, 4],
  },

  noisy: {
    /** `Batch` explains these. */
    batch: { memory: 0.5, inertia: 1, leastDistance: 0.3, mostDiscount: 0.1 },
    /** A centre of few rows is so noisy that its `mostDiscount` must be this over its window. */
    discountRows: 2,
    /** A smaller sample gets more passes, which cost next to nothing. */
    shortestPass: 4096,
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
    /** `Epoch` explains these. */
    lostFrom: 2,
    probes: 512,
  },

  /** `CutRequest` explains these. */
  cuts: { mostPieces: 8, trainingRows: 128, steps: 3, outlierFactor: 2 } satisfies Omit<CutRequest, 'clusters'>,

  exchange: {
    /** After a round, cuts are tried on this share of the clusters, and on at least this many. */
    triedShare: 0.35,
    leastTried: 24,
    /** A cut is taken to save this many times what it promises when it is weighed against a closing. */
    optimism: 1.5,
    /** Changes that promise this many times what they lose show clusters that were missed, and are made at once. */
    clearFactor: 2,
    /** Unless they promise less than this share of the cost: that is left to the next round, or to `exchange`. */
    leastRepair: 0.002,
    /** The most rounds of such changes in a row. */
    mostRepairs: 24,
  },

  /** Where one more cut would save this share of the whole cost, the trial moves of `parts` still gain. */
  lumpyShare: 0.02,
};
