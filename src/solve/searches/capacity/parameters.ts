// Everything that steers the `capacity` search.
import type { FiniteEffort } from '../../../problem/types.js';

export interface Budget {
  /** The most rounds of multipliers and median steps. */
  multiplierRounds: number;
  /** They end sooner once a round gains less than this share of the cost. */
  stillGaining: number;
  /** Rounds of trials, each over fresh candidate sites, in one cooling. */
  trialRounds: number;
  /** Steps of work for all trials: this many for each client, but within these bounds. */
  workPerClient: number;
  leastWork: number;
  mostWork: number;
  /** The most pairs of client and site for which the seed is sought in a table that knows the reach. */
  seedCells: number;
  /** Steps of work for the median steps of all attempts to close a facility that only maxDistance keeps open. */
  dropSteps: number;
}

export const CAPACITY = {
  budgets: {
    fast: {
      multiplierRounds: 6,
      stillGaining: 2e-3,
      trialRounds: 2,
      workPerClient: 1e4,
      leastWork: 1e6,
      mostWork: 1e8,
      seedCells: 1e5,
      dropSteps: 1e8,
    },
    default: {
      multiplierRounds: 24,
      stillGaining: 2e-4,
      trialRounds: 6,
      workPerClient: 4e5,
      leastWork: 4e6,
      mostWork: 6e8,
      seedCells: 1e6,
      dropSteps: 6e8,
    },
    best: {
      multiplierRounds: 80,
      stillGaining: 1e-5,
      trialRounds: 16,
      workPerClient: 5e6,
      leastWork: 4e7,
      mostWork: 6e9,
      seedCells: 1e7,
      dropSteps: 6e9,
    },
  } satisfies Record<FiniteEffort, Budget>,

  /** Where all must be within reach, the seed's table may be larger, as it covers with far fewer facilities. */
  coverCells: { factor: 10, most: 2e7 },

  /** With fewer clients than this, the seed gets no more than the default effort. */
  smallProblem: 5000,

  /** Each of the two short searches from a start gets this share of the usual work. */
  startShare: 0.06,
  /** Steps of work for the median steps at the end. */
  medianWork: 1e7,

  feasibility: {
    /** At a price: the most times that facilities are added to fit the demand. Each adds twice as many. */
    additions: 6,
    /** The share of the usual work that goes to repacking before facilities are added. */
    repackShare: 0.05,
    /** Lists are this many times as deep as usual in the last attempts. */
    depths: [1, 2, 4],
  },

  drop: {
    /** The facilities that move together to make up for one that closes. */
    sliceFacilities: 80,
    /** A slice is left after so many attempts in a row have failed. */
    patience: 3,
    /** The most rounds of median steps in an attempt, and what a client is taken to cost in each. */
    rounds: 40,
    stepsPerClient: 100,
    /** Where those fail, so many attempts of a slice go on with trials, which share this multiple of the usual work. */
    annealings: 8,
    work: 2,
  },

  multipliers: {
    /** Facilities in a client's list: in few dimensions, and in many. */
    width: { low: 6, high: 6 },
    /** Where a ranking needs every pair, each round of the effort allows this many steps. Two rounds always run. */
    stepsPerRound: 2e7,
    /** Passes over the clients between two rankings. */
    sweeps: 8,
    /** How steeply a multiplier rises with the load, where 1 is the rise that would drive all clients away. */
    stiffness: 3,
    /** The share of that rise that stays in the multiplier after a pass. */
    memory: 0.3,
    /**
     * Before the chains: the most passes, the growth of the stiffness in each, the clients that a cluster needs for each
     * unit of that growth, and the overload that is left to chains, in clients for each facility.
     */
    press: { sweeps: 40, growth: 1.1, clientsPerSteepness: 40, clientsLeft: 0.5 },
    /** A chain of ejections first tries only this many clients of a facility, those with the best alternatives. */
    ejectable: 32,
    /** The route of a chain is used again for up to this share of a cluster's clients. */
    repeatShare: 0.03,
  },

  /** Facilities are dealt anew by demand if moving the overload would add more than this share to the cost. */
  apportionAbove: 0.02,
  /** So many clients are enough to tell that. */
  strainProbes: 4000,

  benders: {
    /** Its work, as a multiple of that of the trials, and the share of that which successive halving gets. */
    work: 4,
    halvingShare: 0.2,
    /** The most pairs of client and site. */
    mostEntries: 1e6,
    /** The volume algorithm over all sites, and over one set of them. */
    root: { iterations: 300, freshness: 0.1, stride: 0.1 },
    set: { iterations: 60, freshness: 0.3, stride: 0.3 },
    /** The ascent of a set aims this share above the cost that it must pass to rule the set out. */
    overshoot: 0.005,
    /** The most branches of one knapsack, before its fractional value is taken. */
    knapsackBranches: 100,
    /** So many sites stay in play: some for each open one, and a few more. */
    core: { perOpen: 3, spare: 12 },
    /** The most cuts that are kept. */
    cuts: 400,
    /** The annealing of a proposal: moves for each site, and the highest temperature, as a share of the gap. */
    moves: 150,
    temperature: 0.8,
    /** It ends after so many failures to propose a set, for each round of trials that the effort has. */
    patience: 4,
    /** Steps for each client in the first assignment to a set. */
    firstTry: 1e4,
    /** The most sets in successive halving, and the first temperature when only the assignment is annealed. */
    contenders: 8,
    assignmentTemperature: 0.1,
  },

  trials: {
    /** Closed sites on offer for each open one: as many as the lists allow, within these bounds. */
    candidates: { least: 3, most: 12 },
    /** A client lists this many open facilities, and the closed sites of about this many. */
    openDepth: 8,
    closedDepth: 5,
    /** The most entries of all lists together, at about 50 bytes each. */
    mostEntries: 1.5e6,
    /** Trials are left out where listing their candidates would take this many times their own work. */
    listingFactor: 3,
    /** A cluster's work grows with its clients up to the first size, and falls again from the second: multipliers take over. */
    fullCluster: 16,
    largeCluster: 24,
    /** Larger clusters are sampled, to this many clients and some more for each dimension. */
    sample: { perFacility: 64, perDimension: 4, least: 4000 },
    /** The first temperature, as a share of what the mean client would lose at its second facility. */
    temperature: 0.5,
    /** The fine on a unit of overload starts in this range, in the same unit, and grows by this factor at a time. */
    leastFine: 0.3,
    mostFine: 3,
    fineGrowth: 3,
    /** The shares of trials that move a client only, close a far facility, and change two facilities. */
    kickShare: 0.25,
    farShare: 0.15,
    doubleShare: 0.15,
    /** A trial that is within this many mean losses of being kept may move its facilities to their medians. */
    recentreSlack: 2,
    /** The most facilities that one descent looks at, and its most steps. */
    sitesPerDescent: 60,
    workPerDescent: 5e5,
  },
};
