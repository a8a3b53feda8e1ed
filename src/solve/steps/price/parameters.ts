// Every number that steers the choice of a price.
export const PRICE = {
  /** Fewer points show no structure. */
  fewestPoints: 12,
  /** Quantiles of distances are read from this many. */
  sampled: 4096,
  cells: {
    /** The points are cut into at most this many cells, which bounds the count that can be found. */
    most: 640,
    /** Each round multiplies the cells by this. */
    growth: 4,
    /** At most this many more rounds go to far clients alone. */
    farRounds: 4,
    /** A client is far at this many times the median distance. */
    farFrom: 3,
  },
  /** A lone point whose merge costs this many times as much as any before it is an outlier. */
  loneFactor: 1.2,
  /** A plateau spans this many times the range of prices that a count has in smooth data. */
  leastWidth: 3,
  /** A count is measured if its rough plateau has this share of the least width. */
  promising: 0.4,
  /** The most counts that are measured. */
  mostMeasured: 4,
  /** The median steps of a measurement. */
  steps: 4,
  /** The two halves of a cluster start this share of the way to its farthest client, and as far the other way. */
  nudge: 0.05,
  /**
   * Without a plateau, distances over this many times that of all but the farthest share of the points are left out.
   */
  outlierFactor: 10,
  outlierShare: 0.02,
};
