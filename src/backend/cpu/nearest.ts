// The host's side of assembly/kernels/nearest.ts.
import type { Geometry } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Assignment, Matrix } from '../../problem/types.js';
import { type Centres, type NearestRequest, NONE, trustsHints } from '../backend.js';
import type { Machine } from './machine.js';
import { projectRows } from './project.js';
import type { Tree } from './tree.js';
import { type Projection, projectionError } from '../projection.js';

/**
 * Through a projection, a `close` search measures this share of the range of scores in which a nearer centre could
 * hide.
 */
const CLOSE_THOROUGHNESS = 0.03;
/** A float64 product costs about as much as this many in the tile. */
const MEASURE_COST = 8;
/** The search through a projection is tried on this many nodes of the tree before it is chosen. */
const PILOTS = 2;
/**
 * A projection whose search costs less than comparing each point with this many centres is taken without trying the
 * other way.
 */
const CHEAP_IN_CENTRES = 64;
/** With up to this many centres, projecting them is not worth it. */
const FEW_CENTRES = 3;
/** A `local` search pools the hints of 2 to this power leaves. */
const POOLED_LEVELS = 2;
/** With fewer centres, or in fewer dimensions with large clusters, a full search is as quick as a local one. */
const LOCAL_LEAST_DIMENSIONS = 9;
const LOCAL_LEAST_CENTRES = 48;
const LARGE_CLUSTER = 12;

export interface IndexedPoints {
  points: Matrix;
  norm: Geometry['norm'];
  tree: Tree;
  projection?: Projection;
}

export interface NearestQuery extends NearestRequest {
  /** For each point, a centre that does not count. */
  excluded?: Uint32Array;
}

let lastJob = 0;

/** The results lie in the arena. */
export async function findNearest(
  machine: Machine,
  { points, norm, tree, projection }: IndexedPoints,
  centres: Centres,
  query: NearestQuery,
): Promise<Assignment> {
  const { pool, arena, run } = machine;
  const count = rowCount(points);
  const centreCount = rowCount(centres);
  const prunesWell = points.dimensions < LOCAL_LEAST_DIMENSIONS && count >= LARGE_CLUSTER * centreCount;
  const local = trustsHints(query) && !prunesWell && centreCount >= LOCAL_LEAST_CENTRES;
  const level = local ? Math.max(0, tree.depth - POOLED_LEVELS) : tree.depth;
  const nodes = 2 ** level;
  const radius = await tree.fit();
  const labels = arena.take(Uint32Array, count);
  const distances = arena.take(Float64Array, count);
  const loadHints = (): void => {
    if (query.hints) labels.set(query.hints);
    else labels.fill(NONE);
  };
  const scratchBytes = (centreCount + 32) * (88 + 2 * points.dimensions) + 4096;

  await arena.scope(async () => {
    const centreRows = arena.rows(centres, norm);
    const arrays = [labels, distances, query.excluded].map((array) => (array ? arena.adopt(array).byteOffset : 0));
    const through = (viewPoints: Matrix, viewCentres: number, scale: number, error: number): number[] => {
      const record = arena.record([
        tree.address,
        centreRows,
        arena.rows(viewPoints),
        viewCentres,
        ...arrays,
        level,
        Number(local),
      ]);
      return [record, scale, error, query.accuracy === 'exact' || viewPoints === points ? 1 : CLOSE_THOROUGHNESS];
    };
    let view = through(points, centreRows, 1, 0);
    let viewDimensions = points.dimensions;

    if (projection && centreCount > FEW_CENTRES) {
      const { map, images } = projection;
      const centreImages = {
        data: arena.take(Float32Array, centreCount * images.dimensions),
        dimensions: images.dimensions,
      };
      await projectRows(machine, centres, map, centreImages.data);
      const error = projectionError(points.dimensions);
      const projectionView = through(
        images,
        arena.rows(centreImages),
        map.scale * (1 + error),
        4 * radius * map.scale * error,
      );
      // A projection that keeps little of the data shortlists too many centres, which a few nodes show.
      const scratch = arena.reserve(scratchBytes);
      const costOf = (values: number[]): number => {
        let cost = 0;
        const job = ++lastJob;
        loadHints();
        for (let pilot = 0.5; pilot < PILOTS; pilot++) {
          const node = Math.floor((pilot / PILOTS) * nodes);
          cost += pool.kernels.nearest(scratch, node, node + 1, job, ...values, MEASURE_COST) ?? 0;
        }
        return cost;
      };
      const cost = centreImages.data.every((value) => Math.abs(value) < 1e18) ? costOf(projectionView) : Infinity;
      const isCheap = cost < PILOTS * (count / nodes) * CHEAP_IN_CENTRES * points.dimensions;
      if (isCheap || cost < costOf(view)) [view, viewDimensions] = [projectionView, images.dimensions];
    }

    loadHints();
    const candidates = Math.min(centreCount, local ? count / nodes : 2 ** (2 + viewDimensions) + centreCount / nodes);
    const itemCost =
      (count / nodes) * (100 + 2 * points.dimensions + (candidates * (16 + viewDimensions)) / (norm === 'l1' ? 1 : 16));
    await pool.runKernel('nearest', { count: nodes, itemCost, values: [++lastJob, ...view, 1], scratchBytes }, run);
  });
  return { labels, distances };
}
