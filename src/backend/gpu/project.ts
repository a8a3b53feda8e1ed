// The linear map, as a tiled matrix product.
import { rowCount } from '../../problem/points.js';
import type { LinearMap } from '../backend.js';
import { pairSpans, quadsOf, sizeOf, TILE, uploadChunks } from './chunks.js';
import type { Job, Span } from './job.js';
import { kernelOf } from './kernels.js';
import type { Scene } from './search.js';

const KERNEL = kernelOf('project');
/** The most that one dispatch writes, and that is read back at a time. */
const MOST_IMAGE_BYTES = 2 ** 24;
const MOST_BYTES_READ = 2 ** 28;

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
  const waiting: { images: GPUBuffer; bytes: number; rows: Span; columns: Span }[] = [];
  const buffers: GPUBuffer[] = [];
  const collect = async (): Promise<void> => {
    const blocks = await job.read(...waiting.map(({ images, bytes }): [GPUBuffer, number] => [images, bytes]));
    for (const [at, { rows, columns }] of waiting.splice(0).entries()) {
      const corner = (rows.first + rows.start) * width + columns.first + columns.start;
      const block = new Float32Array(blocks[at]);
      copyBlock(
        block,
        4 * quadsOf(sizeOf(columns)),
        sizeOf(columns),
        map.scale / scale,
        target.subarray(corner),
        width,
      );
      await job.call.run.checkpoint();
    }
  };
  for (const chunk of points) {
    for (const meeting of pairSpans(job, chunk, axes, { mostColumns: mostPairs / (2 * TILE), mostPairs })) {
      const { rows, columns } = meeting;
      const bytes = 16 * quadsOf(sizeOf(columns)) * sizeOf(rows);
      if (waiting.reduce((sum, block) => sum + block.bytes, bytes) > MOST_BYTES_READ) await collect();
      // A buffer serves again once it has been read.
      if (!(buffers[waiting.length]?.size >= bytes)) buffers[waiting.length] = job.buffer(bytes);
      const images = buffers[waiting.length];
      await job.dispatch({
        kernel: KERNEL,
        ...meeting,
        bindings: [rows.buffer, columns.buffer, centres[0].buffer, images],
        groups: [sizeOf(rows) / TILE, sizeOf(columns) / TILE],
      });
      waiting.push({ images, bytes, rows, columns });
      job.call.run.products.gpu += sizeOf(rows) * sizeOf(columns) * dimensions;
    }
  }
  await collect();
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
