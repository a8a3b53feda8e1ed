// Sends a cloud in the narrowest form that loses nothing: bytes, float32, or a high and a low float32.
import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import type { Cloud, Host } from '../backend.js';
import { allocateChunks, quadsOf, sizeOf, streamSpans, uploadChunks } from './chunks.js';
import { EXTENT, type Frame, frameOf, scaleFor } from './frame.js';
import { type Job, type Span, THREADS } from './job.js';
import { kernelOf } from './kernels.js';

/** As in unpack.wgsl. */
const FORMS = { float32: 0, bytes: 1 };
/** The bytes of one write. They stay in the cache between the two copies. */
const STAGING_BYTES = 2 ** 20;
const SAMPLE = 256;
/** A larger scale would show that a device takes the tiniest float32 numbers for zero. */
const LARGEST_DEVICE_SCALE = 2 ** 72;

export interface Uploaded {
  frame: Frame;
  chunks: Span[];
}

/** The chunks live until the call ends. */
export async function uploadCloud(job: Job, cloud: Cloud, host: Host): Promise<Uploaded> {
  const { points, geometry, largest } = cloud;
  const { held, run } = job.call;
  const least = leastOfBytes(points.data);
  const origin = new Float64Array(points.dimensions);
  const frame =
    least === undefined ? await frameOf(points, run, largest) : { origin, scale: scaleFor(256, EXTENT), split: false };
  const asStored = least !== undefined || (!frame.split && frame.scale <= LARGEST_DEVICE_SCALE);
  if (!asStored) return { frame, chunks: await uploadChunks(job, points, frame, geometry.norm, held) };

  const chunks = allocateChunks(job, rowCount(points), quadsOf(points.dimensions), false, held);
  if (await unpackInto(job, chunks, cloud, frame, least, host)) return { frame, chunks };
  // The sample fitted in bytes but some other number did not, so all is sent again as floats.
  job.scratch.push(...held.splice(-chunks.length));
  const wider = await frameOf(points, run, largest);
  return { frame: wider, chunks: await uploadChunks(job, points, wider, geometry.norm, held) };
}

/** If a sample of the numbers fits in bytes, signed or not, gives the least that such a byte can be. */
function leastOfBytes(data: Matrix['data']): number | undefined {
  // The golden ratio keeps the sample from falling on a few axes.
  const sample = Array.from({ length: SAMPLE }, (_, at) => data[Math.floor(((at * 0.618034) % 1) * data.length)]);
  return [0, -128].find((least) => sample.every((value) => ((value - least) & 255) + least === value));
}

/** Stops, and gives false, at a number that does not fit its byte. */
async function unpackInto(
  job: Job,
  chunks: Span[],
  { points: { data, dimensions }, geometry }: Cloud,
  { scale }: Frame,
  least: number | undefined,
  host: Host,
): Promise<boolean> {
  const kernel = kernelOf('unpack', { L1: geometry.norm === 'l1' });
  job.prepare(kernel);
  const width = least === undefined ? 4 : 1;
  const wordsFor = (numbers: number): number => Math.ceil((numbers * width) / 4);
  const staging = new Uint32Array(Math.min(STAGING_BYTES / 4, wordsFor(data.length)));
  const step = staging.byteLength / width;
  const goesDirectly = data.BYTES_PER_ELEMENT === width && data.buffer instanceof ArrayBuffer;
  const stored = job.buffer(4 * wordsFor(chunks[0].count * dimensions));
  for (const chunk of chunks) {
    // The chunk before has yet to be read from the same buffer.
    await job.flush();
    const numbers = data.subarray(chunk.first * dimensions, (chunk.first + chunk.count) * dimensions);
    for (let start = 0; start < numbers.length; start += step) {
      const slice = numbers.subarray(start, start + step);
      if (least !== undefined && !(await host.narrowToBytes(slice, least, new Uint8Array(staging.buffer))))
        return false;
      if (least === undefined && !goesDirectly) new Float32Array(staging.buffer).set(slice);
      job.write(
        stored,
        start * width,
        goesDirectly ? (slice as Float32Array) : staging.subarray(0, wordsFor(slice.length)),
      );
      await job.pace();
    }
    for (const { span: rows, work } of streamSpans(job, chunk)) {
      await job.dispatch({
        kernel,
        rows,
        columns: { ...rows, count: dimensions },
        work,
        mode: least === undefined ? FORMS.float32 : FORMS.bytes,
        values: [scale, least],
        bindings: [null, null, stored, rows.buffer],
        groups: [sizeOf(rows) / THREADS],
      });
    }
  }
  await job.flush();
  return true;
}
