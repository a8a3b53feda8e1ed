// The linear map, as a tiled matrix product.
import { rowCount } from '../../problem/points.js';
import type { LinearMap } from '../backend.js';
import { pairSpans, quadsOf, sizeOf, TILE, uploadChunks } from './chunks.js';
import type { Job } from './job.js';
import { kernelOf } from './kernels.js';
import type { Scene } from './search.js';

const KERNEL = kernelOf('project');
/** Bounds what one dispatch writes, and so what is read back at a time. */
const MOST_IMAGE_BYTES = 2 ** 24;

/** The scene's one centre is the map's origin. */
export async function project(
  job: Job,
  { points, centres, dimensions, scale }: Scene,
  map: LinearMap,
  target: Float32Array,
): Promise<void> {
  const axes = await uploadChunks(
    job,
    map.axes,
    { origin: new Float64Array(dimensions), scale: 1, split: false },
    'l2',
  );
  const width = rowCount(map.axes);
  const mostPairs = Math.min(MOST_IMAGE_BYTES, job.call.device.bufferLimit) / 4;
  const images = job.buffer(4 * Math.min(mostPairs, points[0].count * 4 * quadsOf(width)));
  for (const chunk of points) {
    for (const { rows, columns, work } of pairSpans(job, chunk, axes, {
      mostColumns: mostPairs / (2 * TILE),
      mostPairs,
    })) {
      const bindings = [rows.buffer, columns.buffer, centres[0].buffer, images];
      await job.dispatch({
        kernel: KERNEL,
        rows,
        columns,
        work,
        bindings,
        groups: [sizeOf(rows) / TILE, sizeOf(columns) / TILE],
      });
      const pitch = 4 * quadsOf(sizeOf(columns));
      const [block] = await job.read([images, 4 * pitch * sizeOf(rows)]);
      const corner = (rows.first + rows.start) * width + columns.first + columns.start;
      copyBlock(new Float32Array(block), pitch, sizeOf(columns), map.scale / scale, target.subarray(corner), width);
      job.call.run.products.gpu += sizeOf(rows) * sizeOf(columns) * dimensions;
    }
  }
}

function copyBlock(
  block: Float32Array,
  pitch: number,
  columns: number,
  factor: number,
  target: Float32Array,
  width: number,
): void {
  for (let from = 0, to = 0; from < block.length; from += pitch, to += width) {
    for (let column = 0; column < columns; column++) target[to + column] = block[from + column] * factor;
  }
}
