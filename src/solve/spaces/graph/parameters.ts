// Every number that steers the solving of a graph.

export const GRAPH = {
  /** With a `maxDistance`, the pairs within reach go to the `table` search if they are few enough. */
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
