// Readies points for the solver: equal ones merged, all in spatial order, and projected where that pays.
import type { Cloud, Grid, Resident } from '../../backend/backend.js';
import type { Projection } from '../../backend/projection.js';
import type { Session } from '../../backend/session.js';
import { GEOMETRIES } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { PointProblem } from '../../problem/problem.js';
import { principalMap } from '../../reduce/principal-map.js';

/** How a problem's distances are held. The plan decides it. */
export interface Storage {
  /** For a graph or a distance function: whether to make the table of all pairs. */
  asTable?: boolean;
  /** For points that suit the `batches` search. */
  grid?: Grid;
  /** Whether such points stay in the caller's order, and if they are many, in the caller's array. */
  isUnsorted?: boolean;
  /** A map chosen from the data, with at most or with exactly this many axes. */
  map?: { axes: number; isExact: boolean };
}

export interface CloudRequest extends Pick<PointProblem, 'points' | 'metric' | 'weights' | 'penalty'> {
  /** What errors call the points. */
  name?: string;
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

export async function prepareCloud(
  session: Session,
  request: CloudRequest,
  storage: Storage = {},
): Promise<PreparedCloud> {
  const { grid, map: wanted } = storage;
  if (grid && storage.isUnsorted) return prepareUnsorted(session, request, grid);
  const { cpu, backend, run } = session;
  const { points, rowOfInput, largest } = await run.stage('prepare', () =>
    cpu.takeIn(request.points, request.metric, request.name ?? 'points'),
  );
  const count = rowCount(points);
  const geometry = GEOMETRIES[request.metric];
  const map = wanted && (await run.stage('project', () => principalMap(session, points, wanted.axes, wanted.isExact)));
  const images = map && {
    data: cpu.arena.take(Float32Array, count * rowCount(map.axes)),
    dimensions: rowCount(map.axes),
  };
  // A GPU is given the points in order, so the CPU computes just the axes to sort by.
  const projectsFirst = backend.name === 'cpu';
  if (map && images && projectsFirst) await run.stage('project', () => cpu.projectRows(points, map, images.data));
  await run.stage('prepare', () => cpu.sortCloud(points, rowOfInput, map, projectsFirst ? images : undefined));

  const weights = mergedWeights(rowOfInput, count, request.weights);
  const cloud = { points, largest, geometry, weights, penalty: request.penalty };
  const onCpu = await cpu.attach(cloud);
  const resident = await backend.attach(cloud);
  if (map && images) {
    if (!projectsFirst) await run.stage('project', () => resident.project(map, images.data));
    // An outlier that the sample missed may overflow float32.
    if ((await onCpu.radius()) * map.scale < 1e15) onCpu.projection = { map, images };
  }
  return { cloud, resident, projection: onCpu.projection, grid, forcedMap: wanted?.isExact ?? false, rowOfInput };
}

async function prepareUnsorted(
  { cpu, backend, run }: Session,
  { points: input, metric, weights, penalty }: CloudRequest,
  grid: Grid,
): Promise<PreparedCloud> {
  const { points, rowOfInput, largest } = await run.stage('prepare', () => cpu.borrow(input, metric, 'points'));
  const merged = mergedWeights(rowOfInput, rowCount(points), weights);
  const cloud = { points, largest, geometry: GEOMETRIES[metric], weights: merged, penalty, grid };
  return { cloud, resident: await backend.attach(cloud), grid, forcedMap: false, rowOfInput };
}

/** Who takes a cloud's median steps and trains on it. The shaders know nothing of a penalty. */
export function holderOf({ cpu }: Session, { cloud, resident }: PreparedCloud): Resident | Promise<Resident> {
  return cloud.penalty === undefined ? resident : cpu.attach(cloud);
}

function mergedWeights(rowOfInput: Uint32Array, count: number, weights?: Float64Array): Float64Array {
  const merged = new Float64Array(count);
  if (!weights && count === rowOfInput.length) return merged.fill(1);
  for (let input = 0; input < rowOfInput.length; input++) merged[rowOfInput[input]] += weights ? weights[input] : 1;
  return merged;
}
