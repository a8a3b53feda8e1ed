// Orders a cloud so that neighbours in the array are mostly neighbours in space.
import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import type { LinearMap } from '../backend.js';
import type { Machine } from './machine.js';
import { projectRows } from './project.js';
import { depthFor, reorderRows, sortRows } from './tree.js';

const SORTING_AXES = 16;

/** Puts the points, and any images, in k-d order: by their leading axes where there is a map. `rowOfInput` follows. */
export async function sortCloud(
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
