// Readies points for the solver: equal ones merged, all in spatial order, and projected where that pays.
import type { Cloud, Grid, Resident } from '../../backend/backend.js';
import type { Projection } from '../../backend/projection.js';
import type { Session } from '../../backend/session.js';
import { GEOMETRIES } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Matrix, Metric } from '../../problem/types.js';
import { principalMap } from '../../reduce/principal-map.js';

/** Smaller inputs are solved in less time than finding a map takes. */
const LEAST_POINTS_TO_PROJECT = 1500;
const LEAST_DIMENSIONS_TO_PROJECT = 24;

export interface CloudRequest {
  points: Matrix;
  metric: Metric;
  weights?: Float64Array;
  /** What errors call the points. */
  name?: string;
  /** The most axes of a map that is chosen from the data; 0 for none. */
  widest: number;
  /** Overrides `widest` with an exact number of axes. */
  targetDimensions?: number;
}

export interface PreparedCloud {
  cloud: Cloud;
  resident: Resident;
  projection?: Projection;
  /** Set where the points suit the `batches` search. */
  grid?: Grid;
  /** Whether the caller asked for the projection. */
  forcedMap: boolean;
  /** For each of the caller's rows, its row in the cloud. */
  rowOfInput: Uint32Array;
}

export async function prepareCloud(session: Session, request: CloudRequest): Promise<PreparedCloud> {
  const { cpu, backend, run } = session;
  const { points, rowOfInput, largest } = await run.stage('prepare', () =>
    cpu.takeIn(request.points, request.metric, request.name ?? 'points'),
  );
  const count = rowCount(points);
  const geometry = GEOMETRIES[request.metric];
  const { targetDimensions, widest } = request;
  const large = widest > 0 && count >= LEAST_POINTS_TO_PROJECT && points.dimensions >= LEAST_DIMENSIONS_TO_PROJECT;
  const projects =
    geometry.norm === 'l2' && (targetDimensions === undefined ? large : targetDimensions < points.dimensions);
  const map = projects
    ? await run.stage('project', () =>
        principalMap(session, points, targetDimensions ?? widest, targetDimensions !== undefined),
      )
    : undefined;

  const images = map && {
    data: cpu.arena.take(Float32Array, count * rowCount(map.axes)),
    dimensions: rowCount(map.axes),
  };
  // A GPU is given the points in order, so the CPU computes just the axes to sort by.
  const projectsFirst = backend.name === 'cpu';
  if (map && images && projectsFirst) await run.stage('project', () => cpu.projectRows(points, map, images.data));
  await run.stage('prepare', () => cpu.sortCloud(points, rowOfInput, map, projectsFirst ? images : undefined));

  const cloud = { points, largest, geometry, weights: mergedWeights(rowOfInput, count, request.weights) };
  const onCpu = await cpu.attach(cloud);
  const resident = await backend.attach(cloud);
  if (map && images) {
    if (!projectsFirst) await run.stage('project', () => resident.project(map, images.data));
    // An outlier that the sample missed may overflow float32.
    if ((await onCpu.radius()) * map.scale < 1e15) onCpu.projection = { map, images };
  }
  return { cloud, resident, projection: onCpu.projection, forcedMap: targetDimensions !== undefined, rowOfInput };
}

/** For points that suit `batches`, which needs neither an order nor a map. */
export async function prepareDense(
  { cpu, backend, run }: Session,
  { points: input, metric, weights }: Pick<CloudRequest, 'points' | 'metric' | 'weights'>,
  grid: Grid,
): Promise<PreparedCloud> {
  const { points, rowOfInput, largest } = await run.stage('prepare', () => cpu.borrow(input, metric, 'points'));
  const merged = mergedWeights(rowOfInput, rowCount(points), weights);
  const cloud = { points, largest, geometry: GEOMETRIES[metric], weights: merged, grid };
  return { cloud, resident: await backend.attach(cloud), grid, forcedMap: false, rowOfInput };
}

function mergedWeights(rowOfInput: Uint32Array, count: number, weights?: Float64Array): Float64Array {
  const merged = new Float64Array(count);
  if (!weights && count === rowOfInput.length) return merged.fill(1);
  for (let input = 0; input < rowOfInput.length; input++) merged[rowOfInput[input]] += weights ? weights[input] : 1;
  return merged;
}
