// Every number that steers the `parts` search. Budgets count operations, not seconds, so that a seed gives one result
// on every machine.
import type { RegionTuning } from '../../../backend/part-task.js';

/** A run of rounds. Each effort goes through the stages of the lesser efforts first, so it cannot end worse. */
export interface Stage {
  rounds: number;
  /** More rounds are added while one gains more than this share of the cost. */
  stillGaining: number;
  /** The budget of all rounds together, as a multiple of the usual one. */
  work: number;
  /**
   * The loss that a trial may bring in the first round, as a share of a facility's worth. It falls to 0 in the last.
   */
  temperature: number;
  /** The usual size of a large cluster's sample. */
  clientsPerFacility: number;
  /**
   * With a count: the share of a part's facilities that the price may add or take away, in the first and last round.
   */
  leeway: [number, number];
}

export const PARTS = {
  stages: {
    fast: { rounds: 2, stillGaining: 0.02, work: 0.15, temperature: 0, clientsPerFacility: 64, leeway: [0.3, 0.1] },
    default: {
      rounds: 4,
      stillGaining: 0.003,
      work: 0.85,
      temperature: 0.01,
      clientsPerFacility: 192,
      leeway: [0.12, 0.015],
    },
    best: {
      rounds: 32,
      stillGaining: 0.001,
      work: 15,
      temperature: 0.02,
      clientsPerFacility: 1024,
      leeway: [0.06, 0.01],
    },
  } satisfies Record<string, Stage>,

  /**
   * Small clusters need many trials to cool, so the temperature of free facilities grows with the root of their
   * size, within these factors.
   */
  temperatureBySize: { usualClients: 16, least: 0.5, most: 1.8 },

  count: {
    /** Facilities cross from part to part only between rounds, so each stage after the first has this many more. */
    extraRounds: 1,
    /** How many facilities the best mix of the parts' variants is sought away from the greedy one. */
    allotmentReach: 8,
    /** `CountPlan` explains these. */
    plan: {
      relocationShare: 0.2,
      noise: 0.3,
      repairTrials: 3,
      variantShare: 0.15,
    },
  },

  split: {
    /** The usual part has at least this many facilities, so that most of its regions lie inside it. */
    fewestFacilities: 24,
    /** And at most this many, so that it fits the cache. */
    mostFacilities: 64,
    /** Enough parts for the threads of most machines. The number may not depend on the threads, or the result would. */
    wantedParts: 8,
    /** Smaller parts cost more to hand out than to search, so small clusters come more to a part. */
    fewestClients: 1024,
    /** The most facilities of a part of small clusters. */
    mostSmallFacilities: 256,
    /** A part is cut again once its value is this many times the least. */
    largestInKappas: 2.5,
  },

  /** Budgets count rough vector operations. */
  work: {
    /** What the default effort spends on a client, over all rounds. */
    perClient: 35_000,
    /** Below this many clients each gets less, so that the solve feels instant. */
    small: 3000,
    /** Beyond this many clients the budget grows with their square root only. */
    knee: 30_000,
    /** This many clients are quick to search even at the full rate. */
    tiny: 550,
    /** The least budget of the default effort. */
    least: 1e7,
    /** Beyond this many dimensions the least budgets grow in proportion, or they would buy too few trials. */
    wide: 192,
    /** The least budget with a count, whose facilities can move only in pairs of a closing and an opening. */
    leastForCount: 8e7,
    /**
     * The factor on the budget with a count: with large clusters, and with a facility for every client. Variants come
     * on top of the budget and cost in proportion to the facilities, so this keeps the time near that at a price.
     */
    forCount: [1.5, 0.25],
    /** The factor on the budget at sites, as swaps take more work than median steps to gain as much. */
    atSites: 1.7,
    /** With a count, whose budget is larger already. */
    atSitesForCount: 1.3,
  },

  /** `RegionTuning` explains these. */
  region: {
    regionSize: 12,
    ringSize: 10,
    focusSize: 4,
    trials: 12,
    coverage: 4,
    dearness: 2.5,
    fewDimensions: 4,
    sureTrials: 4,
    mostSteps: 40,
    patience: 4,
    tolerance: 1e-4,
    farthest: 1000,
    overshoot: 1.85,
    aimedTries: 5,
    blindTries: 10,
    shiftTries: 4,
    lossShare: 0.7,
  } satisfies RegionTuning,
};

/** What a round's budget depends on. */
export interface RoundSize {
  clients: number;
  dimensions: number;
  facilities: number;
  atSites: boolean;
  hasCount: boolean;
}

/** The budget of one round, for all parts together. */
export function workFor(stage: Stage, { clients, dimensions, facilities, atSites, hasCount }: RoundSize): number {
  const { perClient, small, knee, tiny, least, leastForCount } = PARTS.work;
  const size = clients * Math.min(1, clients / small);
  const taperedSize = Math.min(size, Math.sqrt(knee * size));
  const forDimensions = 1 + (Math.min(1, clients / knee) * Math.min(dimensions, 128)) / 64;
  // With fewer facilities than a region holds, there is less to try.
  const forFacilities = Math.min(1, (facilities + 1) / PARTS.region.regionSize);
  const generous = perClient * taperedSize * forDimensions * forFacilities;
  const [forLarge, forSingle] = PARTS.work.forCount;
  const forGoal = hasCount ? forLarge + (forSingle - forLarge) * Math.sqrt(Math.min(1, facilities / clients)) : 1;
  const floor = Math.max(least, hasCount ? leastForCount * forFacilities * Math.min(1, clients / tiny) : 0);
  const allRounds = stage.work * Math.max(floor * Math.max(1, dimensions / PARTS.work.wide), generous * forGoal);
  const everyRegionOnce = Math.max(Math.min(clients, tiny), Math.sqrt(clients * size)) * (500 + 30 * dimensions);
  const forSites = hasCount ? PARTS.work.atSitesForCount : PARTS.work.atSites;
  return (atSites ? forSites : 1) * Math.max(everyRegionOnce, allRounds / stage.rounds);
}
