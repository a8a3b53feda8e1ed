// Every number that steers the `parts` search, apart from those that depend on the effort (../../effort.ts).
import type { RegionTuning } from '../../../backend/part-task.js';
import type { Budget } from '../../effort.js';

export const PARTS = {
  /** With a count, this share of the rounds runs at a price that is steered towards it. */
  pricedShare: 0.5,
  /** If a round changes nothing among so many facilities, no later one will. */
  manyFacilities: 1000,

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
    least: 8e6,
    /** The same without coordinates: tables need not be geometric, so their local optima lie further apart. */
    leastOnTables: 1.5e7,
    /** The factor on the budget at sites, as swaps take more work than median steps to gain as much. */
    atSites: 1.7,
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
  } satisfies RegionTuning,
};

/** The budget of one round, for all parts together. */
export function workFor(budget: Budget, clients: number, dimensions: number, facilities: number): number {
  const { perClient, small, knee, tiny, least, leastOnTables } = PARTS.work;
  const size = clients * Math.min(1, clients / small);
  const taperedSize = Math.min(size, Math.sqrt(knee * size));
  const forDimensions = 1 + (Math.min(1, clients / knee) * Math.min(dimensions, 128)) / 64;
  // With fewer facilities than a region holds, there is less to try.
  const forFacilities = Math.min(1, (facilities + 1) / PARTS.region.regionSize);
  const generous = perClient * taperedSize * forDimensions * forFacilities;
  const allRounds = budget.work * Math.max(dimensions === 0 ? leastOnTables : least, generous);
  const everyRegionOnce = Math.max(Math.min(clients, tiny), Math.sqrt(clients * size)) * (500 + 30 * dimensions);
  return Math.max(everyRegionOnce, allRounds / budget.rounds);
}
