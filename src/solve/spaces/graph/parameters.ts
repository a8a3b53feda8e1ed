// Every number that steers the solving of a graph.
import type { FiniteEffort } from '../../../problem/types.js';

export const GRAPH = {
  /** When a graph is turned into a whole table, for the `table` search. */
  table: {
    /** The most cells, and the most nodes and edges that all searches for paths may pass together. */
    cells: { fast: 2.5e5, default: 4e6, best: 1.6e7 } satisfies Record<FiniteEffort, number>,
    steps: { fast: 2e7, default: 1e8, best: 5e8 } satisfies Record<FiniteEffort, number>,
    /** With so few clients or sites, a search from each is no more work than the rounds of `parts`. */
    fewSearches: 400,
    /** The most cells then. */
    cellsIfFew: 1.6e7,
  },

  /** With a `maxDistance` or a `penalty`, the pairs within reach go to the `table` search if they are few enough. */
  pairs: {
    most: 6e6,
    /** Their number is first estimated from this many sites. */
    probes: 64,
    /** Passing this many nodes that are no clients counts as much as a pair. */
    nodesPerPair: 8,
  },

  part: {
    /** A site is measured against the clients that have fewer than this many nearer facilities. */
    depth: 3,
    /** The sites that a round tries for each facility: more while all searches together pass under `nodes` nodes. */
    fewestSites: 16,
    mostSites: 96,
    nodes: 2e6,
    /** The share of those that are drawn evenly. The others are drawn by the weight that passes them. */
    evenShare: 0.25,
    /** What a move of a facility can save, as a share of what its clients pay. It weighs prices that differ. */
    usualSaving: 0.1,
    /** A cluster's sample holds at least this many clients, and all samples together may hold this many. */
    fewestClients: 256,
    clientsInAll: 32_768,
    /** A part's table grows with the square of its facilities, so parts of large clusters have fewer. */
    facilities: { ofSmall: 40, ofLarge: 20 },
    largeCluster: 48,
  },
};
