// Everything that steers the `capacity` search.
import type { FiniteEffort } from '../../../problem/types.js';
import type { Constrained } from '../../constraints/constrained.js';

/** Every budget grows with the effort's `scale`. Annealing gets so many steps of work for each client. */
const EFFORTS: Record<FiniteEffort, { scale: number; workPerClient: number }> = {
  fast: { scale: 0.1, workPerClient: 1e4 },
  default: { scale: 1, workPerClient: 4e5 },
  best: { scale: 10, workPerClient: 5e6 },
};

export const CAPACITY = {
  /** The least and the most steps of work for annealing, at a scale of 1. */
  work: { least: 4e6, most: 6e8 },
  /** Annealing counts so many clients of a cluster at most, and fewer the larger it is, as multipliers take over. */
  fullCluster: 22,
  /** Steps of work for the median steps at the end. */
  medianWork: 1e7,
  /** A short annealing gets this share of the usual work. */
  shortShare: 0.06,

  /** Facilities are dealt anew by demand if moving the overload would add more than this share to the cost. */
  apportionAbove: 0.02,
  /** So many clients stand for all, in that estimate and at least in a sample. */
  probes: 4000,
  /** Larger clusters are sampled, to this many clients and some more for each dimension. */
  sample: { perFacility: 64, perDimension: 4 },

  multipliers: {
    /** Rounds of multipliers and median steps, at a scale of 1. They end once one gains less than this share. */
    rounds: 24,
    stillGaining: 2e-4,
    /** Where a ranking needs every pair, each round allows this many steps. Two rounds always run. */
    stepsPerRound: 2e7,
    /** Facilities in a client's list. */
    width: 6,
    /** Passes over the clients between two rankings, and the most that may follow to spare the chains. */
    sweeps: 8,
    lastSweeps: 48,
    /** In those the rise gets steeper by this factor, as far as a cluster has so many clients for each unit of it. */
    growth: 1.1,
    clientsPerSteepness: 40,
    /** How steeply a multiplier rises with the load, where 1 is the rise that would drive all clients away. */
    stiffness: 3,
    /** The share of that rise that stays in the multiplier after a pass. */
    memory: 0.3,
  },

  annealing: {
    /** Rounds, each over fresh candidate sites, at a scale of 1. */
    rounds: 6,
    /** Closed sites on offer for each open one: as many as the lists allow, within these bounds. */
    candidates: { least: 3, most: 12 },
    /** A client lists this many open facilities, and the closed sites of about this many. */
    openDepth: 8,
    closedDepth: 5,
    /** The most entries of all lists together, at about 50 bytes each. */
    mostEntries: 1.5e6,
    /** It is left out where listing the candidates would take this many times its own work. */
    listingFactor: 3,
    /** Median steps after a round. */
    medianSteps: 8,
    /** The first temperature, as a share of what the mean client would lose at its second facility, and a low one. */
    temperature: 0.4,
    lowTemperature: 0.1,
    /** The fine on a unit of overload starts within this factor of that loss, and grows by it. */
    fineGrowth: 3,
    /** The shares of trials that move a client only, close a far facility, and change two facilities. */
    kickShare: 0.25,
    farShare: 0.25,
    doubleShare: 0.15,
    /** A trial that is within this many mean losses of being kept may move its facilities to their medians. */
    recentreSlack: 2,
    /** The most facilities that one descent looks at. */
    sitesPerDescent: 60,
  },

  benders: {
    /** Its work, as a multiple of that of annealing, and the share of that which successive halving gets. */
    work: 4,
    halvingShare: 0.2,
    /** The most pairs of client and site. */
    mostEntries: 1e6,
    /** The volume algorithm over all sites, and over one set of them. */
    root: { iterations: 300, freshness: 0.1, stride: 0.1 },
    set: { iterations: 60, freshness: 0.3, stride: 0.3 },
    /** The most branches of one knapsack, before its fractional value is taken. */
    knapsackBranches: 100,
    /** So many sites stay in play: some for each open one, and a few more. */
    core: { perOpen: 3, spare: 12 },
    /** The most cuts that are kept, and the moves for each site in the annealing of a proposal. */
    cuts: 400,
    moves: 150,
    /** Steps for each client in the first assignment to a set, and the most sets that go on. */
    firstTry: 1e4,
    contenders: 8,
  },

  drop: {
    /** The facilities that move together to make up for one that closes. */
    sliceFacilities: 80,
    /** A slice is left after so many attempts in a row have failed. */
    patience: 3,
    /** The most rounds of median steps in an attempt, and what a client is taken to cost in each. */
    rounds: 40,
    stepsPerClient: 85,
    /** Where those fail, so many attempts of a slice go on by annealing, with twice the usual work between them. */
    annealings: 8,
  },
};

type Budget = Record<'multiplierRounds' | 'annealingRounds' | 'stillGaining' | 'leastWork' | 'mostWork', number>;

export function budgetOf({ effort }: Constrained): Budget {
  const { scale } = EFFORTS[effort];
  const { multipliers, annealing, work } = CAPACITY;
  return {
    multiplierRounds: Math.round(multipliers.rounds * Math.sqrt(scale)),
    annealingRounds: Math.round(annealing.rounds * Math.sqrt(scale)),
    stillGaining: multipliers.stillGaining / scale,
    leastWork: scale * work.least,
    mostWork: scale * work.most,
  };
}

/** Steps of work for annealing with so many facilities. */
export function workFor(problem: Constrained, facilityCount: number): number {
  const { leastWork, mostWork } = budgetOf(problem);
  const clients = problem.rows.length;
  const counted = clients * Math.min(1, (CAPACITY.fullCluster * facilityCount) / clients) ** 2;
  return Math.min(mostWork, Math.max(leastWork, EFFORTS[problem.effort].workPerClient * counted));
}
