// What the `batches` search asks of a backend. A trainer holds a sample of a cloud and a label for each of its rows.
// Only data of the size of the centres passes in and out, so a device can run a whole epoch without the host.
import type { Groups } from '../problem/groups.js';
import type { Run } from '../problem/run.js';
import type { Centres, Grid } from './backend.js';

export interface TrainingSample {
  /** Points of the cloud, in random order. */
  rows: Uint32Array;
  /** The weight that each stands for. A row beyond the grid's reach counts for nothing. */
  weights: Float64Array;
  /** Each row's first label. Without them all have the label 0. */
  labels?: Uint32Array;
  grid: Grid;
  /** The first centres, which never move. */
  fixedCount: number;
}

/**
 * Some consecutive rows of the sample. Each takes the best among its label's neighbours, or in a dense batch among all
 * centres. Then each centre moves to the mean of its rows in the batch, by their Weiszfeld weights.
 */
export interface Batch {
  first: number;
  end: number;
  isDense: boolean;
  /** The share of a centre's stiffness, the sum of the Weiszfeld weights so far, that holds it where it is. */
  memory: number;
  /** It is held by at least this many rows of the usual weight and distance. */
  inertia: number;
  /** A row counts as if it were at least this share of the usual distance away. */
  leastDistance: number;
  /**
   * Above 0, Hartigan's rule counts that centres yield to their rows, up to this share of the usual distance. With
   * `memory` a row's own centre was made from other rows, and gets the discount like any other. Without that, a small
   * cluster's centre is noisier, so farther from all rows, and dies out.
   */
  mostDiscount: number;
  /** Whether the neighbours are listed anew first, as they must be for an epoch's first batch that is not dense. */
  relists: boolean;
}

export interface CutRequest {
  /** The most pieces of one cluster. With 1, no cut is tried. */
  mostPieces: number;
  /** Only this many clusters, the dearest, and those with a lost row need be tried. */
  clusters: number;
  /** A cut's two medians are found in this many steps, on at most this many rows but for the last. */
  trainingRows: number;
  steps: number;
  /** A facility at the row that pays most is proposed instead if it saves this many times as much, and that row pays
   * this many times the piece's mean. */
  outlierFactor: number;
}

export interface Epoch {
  centres: Centres;
  /** For each label so far, the centres of which its rows first take the nearest. Absent if labels still hold. */
  successors?: Groups;
  /** The length of each centre's list of nearest centres, itself included. */
  neighbours: number;
  /** The mean distance of a row, roughly. */
  usualDistance: number;
  /** A farther row pays this, and does not draw its centre. Only the CPU heeds it. */
  ceiling?: number;
  /** The statistics come from the last one, between its assignment and its move. */
  batches: Batch[];
  /** Unless that is dense, rows this many usual distances from their centre, and the first `probes` rows, try all centres. */
  lostFrom: number;
  probes: number;
  cuts: CutRequest;
  /** Receives the share of the batches that is done. */
  onProgress?(fraction: number): void;
}

/** Each array has `mostPieces` slots for each cluster. Piece 0 is what is left of the cluster after all its cuts. */
export interface Cuts {
  mostPieces: number;
  /** The earlier piece from which a piece was cut. */
  parents: Uint32Array;
  /** What that cut saved; 0 for piece 0 and for unused slots. */
  gains: Float64Array;
  /** In proportion to the pieces' weights. */
  masses: Float64Array;
  centres: Centres;
}

/** Sums over the last batch, scaled up to the whole sample's weight. */
export interface ClusterStatistics {
  /** After the last move. */
  centres: Centres;
  cost: number;
  /** By centre: what its rows would pay more at their second choice. */
  losses: Float64Array;
  /** By centre: the nearest other one, or itself if it is alone. */
  heirs: Uint32Array;
  /** The share of the probes' cost that they saved by looking beyond their lists. */
  missed: number;
  cuts: Cuts;
}

export interface Trainer {
  /** Where each epoch costs a wait: how many more it can give within its ration. */
  readonly spareEpochs?: number;
  train(epoch: Epoch): Promise<ClusterStatistics>;
}

/**
 * Has `train` take each batch but the last, which it returns. Once the time is up, the next batch is the last, and is
 * dense, as the rows may have no labels yet.
 */
export async function trainUntilLast(run: Run, epoch: Epoch, train: (batch: Batch) => Promise<void>): Promise<Batch> {
  const { batches } = epoch;
  for (const [index, batch] of batches.slice(0, -1).entries()) {
    if (run.outOfTime()) return { ...batch, isDense: true };
    await train(batch);
    epoch.onProgress?.((index + 1) / batches.length);
  }
  return batches[batches.length - 1];
}
