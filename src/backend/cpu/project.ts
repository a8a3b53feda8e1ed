import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import type { LinearMap } from '../backend.js';
import type { Machine } from './machine.js';

/** Writes each row's image into `target`. Either may lie in the arena, which saves a copy. */
export function projectRows(
  { pool, arena, run }: Machine,
  points: Matrix,
  { axes, origin, scale }: LinearMap,
  target: Float32Array,
): Promise<void> {
  const { dimensions } = points;
  const outputs = rowCount(axes);
  return arena.scope(async () => {
    const blocks = arena.take(Float32Array, 8 * Math.ceil(outputs / 8) * dimensions);
    interleave(axes, blocks);
    const images = arena.holds(target) ? target : arena.takeLike(target);
    const values = [
      arena.rows(points),
      arena.copy(origin).byteOffset,
      scale,
      blocks.byteOffset,
      outputs,
      images.byteOffset,
    ];
    await pool.runKernel(
      'project',
      {
        count: rowCount(points),
        itemCost: (dimensions * (outputs + 8)) / 8,
        values,
        scratchBytes: 16 * dimensions + 256,
      },
      run,
    );
    if (images !== target) target.set(images);
  });
}

/** The kernel reads 8 axes at a time. */
function interleave({ data, dimensions }: LinearMap['axes'], blocks: Float32Array): void {
  blocks.fill(0, blocks.length - 8 * dimensions);
  for (let output = 0, from = 0; from < data.length; output++) {
    const start = (output & ~7) * dimensions + (output & 7);
    for (let axis = 0; axis < dimensions; axis++) blocks[start + 8 * axis] = data[from++];
  }
}
