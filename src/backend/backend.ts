// The bulk operations that the algorithm asks of a backend. Coordinates are embedded (problem/metrics.ts) but
// otherwise the caller's: not centred and not scaled.
import type { Geometry } from '../problem/metrics.js';
import type { Run } from '../problem/run.js';
import type { Assignment, GpuStats, Matrix } from '../problem/types.js';
import type { Trainer, TrainingSample } from './trainer.js';

/** The label of a point that has no facility, or no second one. */
export const NONE = 0xffffffff;

export type Centres = Matrix<Float64Array>;

/** No point of interest is farther from a grid's origin than this many of its units. */
export const GRID_REACH = 23000;

/** A grid to which points can be rounded without blurring who is near whom. */
export interface Grid {
  origin: Float64Array;
  /** Its units for each unit of length. */
  scale: number;
}

/** Weighted points. Without a grid they are distinct, and neighbours in the array are mostly neighbours in space. */
export interface Cloud {
  readonly points: Matrix;
  readonly weights: Float64Array;
  readonly geometry: Geometry;
  /** A point that is farther from its centre pays this, and does not draw the centre. Only the CPU heeds it. */
  readonly penalty?: number;
  /** No coordinate is larger in size. It only saves a pass. */
  readonly largest?: number;
  /**
   * Set where the points have so many intrinsic dimensions that no order helps, so that every point is compared with
   * every centre. `points` may then be the caller's own array, with a few equal rows.
   */
  readonly grid?: Grid;
}

/** The map x → scale · axes · (x − origin). `scale` is a power of two that keeps results in the range of float32. */
export interface LinearMap {
  /** A row for each target dimension. */
  axes: Matrix<Float32Array>;
  origin: Float64Array;
  scale: number;
}

export interface NearestRequest {
  /**
   * `exact`: each label is a nearest centre and each distance is right, as float64 has it.
   * `close`: a label may be a centre that is nearly as near, and distances need five digits only.
   * `local`: as `close`, but centres that no nearby point has as its hint may be passed over.
   * `hinted`: as `local`, but a cloud with a grid may simply keep the hints.
   */
  accuracy: 'exact' | 'close' | 'local' | 'hinted';
  /** A likely label for each point, or NONE. It only saves time. */
  hints?: Uint32Array;
  /** Arrays that are no longer needed. A backend may write the result into them, as fresh memory is slow to map. */
  spare?: Assignment;
}

export const trustsHints = ({ accuracy }: NearestRequest): boolean => accuracy === 'local' || accuracy === 'hinted';

/** Distances are under the geometry's norm: chords, not arcs. */
export interface NearestTwo extends Assignment {
  /** NONE, at distance Infinity, where there is one centre only. */
  secondLabels: Uint32Array;
  secondDistances: Float64Array;
}

/**
 * What a step towards each cluster's geometric median needs. At distance d the Weiszfeld weight is w / d, or
 * w / (d · √(1 − (d / 2R)²)) for arcs, the root being at least 0.01. Each cluster's anchor, the member with
 * the greatest (one at distance 0 above all), is left out of `weiszfeldWeights` and `offsets`, as that may be infinite.
 * Members of weight 0 count for nothing.
 */
export interface MedianSums {
  /** The sum of w · costOf(d) over all members. */
  costs: Float64Array;
  /** A point index; NONE for a cluster without weight. */
  anchors: Uint32Array;
  weiszfeldWeights: Float64Array;
  /** The sum of Weiszfeld weight · (x − centre), a row for each cluster. */
  offsets: Float64Array;
}

/** Operations on one cloud, which stays on the device between them. Results belong to the caller. */
export interface Resident {
  /** Writes each point's image into `target`, a row each. */
  project(map: LinearMap, target: Float32Array): Promise<void>;
  nearest(centres: Centres, request: NearestRequest): Promise<Assignment>;
  /** For a cloud with a grid: a row for each point with its `width` nearest centres, nearest first, all `exact`. */
  nearestFew(centres: Centres, width: number): Promise<Assignment>;
  /** To `close` accuracy. */
  nearestTwo(centres: Centres): Promise<NearestTwo>;
  /**
   * Assigns and sums by cluster; nothing of size n comes back. For the l2 norm only.
   * The accuracy is `close`, or with `hints` `hinted`. They may be overwritten with better ones.
   */
  medianSums(centres: Centres, hints?: Uint32Array): Promise<MedianSums>;
  /**
   * The mean of each cluster's members, weighted by `weiszfeldWeights`.
   * NONE skips a point; a cluster without weight gives zeros.
   */
  weightedMeans(labels: Uint32Array, weiszfeldWeights: Float64Array, count: number): Promise<Centres>;
  /** The largest sample that a trainer has room for, where that is less than memory allows. */
  readonly mostTrainingRows?: number;
  /** Lends `use` a trainer. Where this is absent, the CPU's is taken. */
  withTrainer?<Result>(sample: TrainingSample, use: (trainer: Trainer) => Promise<Result>): Promise<Result>;
}

/** Ball queries over a set of items. A ball includes its boundary. */
export interface Balls {
  /** The greedy net: each of `candidates` in turn is taken unless it lies within `radius` of one taken before. */
  net(candidates: Uint32Array, radius: number): Promise<Uint32Array>;
  /** For each of `items`, the position in `centres` of the first one within `radius`, or NONE. */
  cover(items: Uint32Array, centres: Uint32Array, radius: number): Promise<Uint32Array>;
}

/** A backend as one call sees it. What it holds is freed when the call ends. */
export interface Backend {
  readonly name: 'cpu' | 'gpu';
  /** What a GPU has done in this call. */
  stats?(): Omit<GpuStats, 'shaderShare'> | undefined;
  /** On a GPU: sends and reads back this many bytes and computes nothing, so that transfers can be timed alone. */
  move?(bytesUp: number, bytesDown: number): Promise<void>;
  /** Where work is divided between a GPU and the CPU: the GPU alone. */
  readonly device?: Backend;
  attach(cloud: Cloud): Promise<Resident>;
  /** Lends `use` the ball queries over `items`. */
  withBalls<Result>(items: Matrix, norm: Geometry['norm'], use: (balls: Balls) => Promise<Result>): Promise<Result>;
}

/** What the GPU backend asks of the CPU. */
export interface Host {
  /** Makes float32 labels exact, in place: measures every distance, and searches again for the `doubtful` points. */
  settle(cloud: Cloud, centres: Centres, labels: Uint32Array, doubtful: Uint32Array): Promise<Assignment>;
  /** The same for the lists of `nearestFew`, which it also sorts. `settled` has a 0 for each doubtful point. */
  settleFew(cloud: Cloud, centres: Centres, lists: Uint32Array, settled: Uint8Array): Promise<Assignment>;
  /** Writes each number, less `least`, into a byte. Gives false if that changes any. */
  narrowToBytes(numbers: Matrix['data'], least: number, target: Uint8Array): Promise<boolean>;
}

/** What a backend needs from the call that it serves. */
export interface BackendContext {
  run: Run;
  host: Host;
}
