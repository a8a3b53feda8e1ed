// Readies points for the solver: equal ones merged, all in spatial order, and projected where that pays.
import type { Cloud, LinearMap, Resident } from '../backend/backend.js';
import { takeIn } from '../backend/cpu/intake.js';
import type { Machine } from '../backend/cpu/machine.js';
import type { Shadow } from '../backend/cpu/nearest.js';
import { projectRows } from '../backend/cpu/project.js';
import { depthFor, reorderRows, sortRows } from '../backend/cpu/tree.js';
import type { Session } from '../backend/session.js';
import { GEOMETRIES } from '../problem/metrics.js';
import { rowCount } from '../problem/points.js';
import type { Matrix, Metric } from '../problem/types.js';
import { principalMap } from '../reduce/principal-map.js';

/** Smaller inputs are solved in less time than finding a map takes. */
const LEAST_POINTS_TO_PROJECT = 1500;
const LEAST_DIMENSIONS_TO_PROJECT = 24;
const SORTING_AXES = 16;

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
  shadow?: Shadow;
  /** Whether the caller asked for the projection. */
  forcedMap: boolean;
  /** For each of the caller's rows, its row in the cloud. */
  rowOfInput: Uint32Array;
}

export async function prepareCloud(session: Session, request: CloudRequest): Promise<PreparedCloud> {
  const { cpu, backend, run } = session;
  const { points, rowOfInput } = await run.stage('prepare', () =>
    takeIn(cpu, request.points, request.metric, request.name ?? 'points'),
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
  const projectsFirst = backend === cpu;
  if (map && images && projectsFirst) await run.stage('project', () => projectRows(cpu, points, map, images.data));
  await run.stage('prepare', () =>
    cpu.arena.scope(() => sortCloud(cpu, points, rowOfInput, map, projectsFirst ? images : undefined)),
  );

  const cloud = { points, geometry, weights: mergedWeights(rowOfInput, count, request.weights) };
  const onCpu = await cpu.attach(cloud);
  const resident = await backend.attach(cloud);
  if (map && images) {
    if (!projectsFirst) await run.stage('project', () => resident.project(map, images.data));
    // An outlier that the sample missed may overflow float32.
    if ((await onCpu.tree.fit()) * map.scale < 1e15) onCpu.shadow = { map, images };
  }
  return { cloud, resident, shadow: onCpu.shadow, forcedMap: targetDimensions !== undefined, rowOfInput };
}

/** Puts the points, and any images, in k-d order: by their leading axes where there is a map. `rowOfInput` follows. */
async function sortCloud(
  cpu: Machine,
  points: Matrix,
  rowOfInput: Uint32Array,
  map?: LinearMap,
  images?: Matrix,
): Promise<void> {
  const { arena, run } = cpu;
  const count = rowCount(points);
  const order = arena.take(Uint32Array, count);
  await sortRows(cpu, map ? await leadingAxes(cpu, points, map, images) : points, depthFor(points), order);
  if (map) await reorderRows(cpu, points, order);
  if (images) await reorderRows(cpu, images, order);
  const rowAfter = arena.take(Uint32Array, count);
  await run.inBlocks(count, 1, (first, end) => {
    for (let row = first; row < end; row++) rowAfter[order[row]] = row;
  });
  await run.inBlocks(rowOfInput.length, 1, (first, end) => {
    for (let input = first; input < end; input++) rowOfInput[input] = rowAfter[rowOfInput[input]];
  });
}

async function leadingAxes(cpu: Machine, points: Matrix, map: LinearMap, images?: Matrix): Promise<Matrix> {
  const dimensions = Math.min(SORTING_AXES, rowCount(map.axes));
  const data = cpu.arena.take(Float32Array, rowCount(points) * dimensions);
  if (images) {
    await cpu.run.inBlocks(rowCount(points), dimensions, (first, end) => {
      for (let row = first; row < end; row++)
        for (let axis = 0; axis < dimensions; axis++)
          data[row * dimensions + axis] = images.data[row * images.dimensions + axis];
    });
  } else {
    await projectRows(
      cpu,
      points,
      { ...map, axes: { ...map.axes, data: map.axes.data.subarray(0, dimensions * points.dimensions) } },
      data,
    );
  }
  return { data, dimensions };
}

function mergedWeights(rowOfInput: Uint32Array, count: number, weights?: Float64Array): Float64Array {
  const merged = new Float64Array(count);
  if (!weights && count === rowOfInput.length) return merged.fill(1);
  for (let input = 0; input < rowOfInput.length; input++) merged[rowOfInput[input]] += weights ? weights[input] : 1;
  return merged;
}
