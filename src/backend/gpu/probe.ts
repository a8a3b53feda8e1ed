// A short measurement of a device: how long it takes to answer, to receive and to multiply.
import { Random } from '../../problem/random.js';
import { allocateChunks, busyRows } from './chunks.js';
import { CodedSearch, type Variant } from './codes.js';
import { type Call, type Job, withJob } from './job.js';
import { kernelOf } from './kernels.js';
import { findingsFor, searchTiles } from './search.js';

export interface Probe {
  /** The time of a read-back with no work before it. */
  waitSeconds: number;
  uploadBytesPerSecond: number;
  /** Point-centre-coordinate products of the search in float32. */
  productsPerSecond: number;
  /** The same of the search on bytes, for each variant that was tried. */
  codedProductsPerSecond: Partial<Record<Variant, number>>;
  /** The fastest of those. */
  variant: Variant;
}

const QUADS = 32;
const CENTRES = 256;
/** A timing is repeated with more work if it was shorter than this. */
const ENOUGH_SECONDS = 0.015;
const MOST_REPEATS = 64;
/** A device that answers more slowly than this cannot time its variants against each other. */
const SLOW_WAIT_SECONDS = 0.03;

/** The rates include the wait for the answer, so they err on the low side. */
export function probeDevice(call: Call, variants: Variant[]): Promise<Probe> {
  return withJob(call, async (job) => {
    const [points, centres] = [busyRows(job), CENTRES].map((count) => allocateChunks(job, count, QUADS, false)[0]);
    const findings = findingsFor(job, points.count);
    const time = async (work: () => unknown): Promise<number> => {
      const started = performance.now();
      await work();
      await job.read([findings.rankings, 4]);
      return (performance.now() - started) / 1000;
    };
    const noise = noiseBlock();
    const buffers = [points.buffer, centres.buffer];
    const uploadSeconds = await time(() => buffers.forEach((buffer) => fill(job, buffer, noise)));
    const waitSeconds = await time(() => undefined);
    const tried = waitSeconds > SLOW_WAIT_SECONDS ? variants.slice(0, 1) : variants;
    const search = await CodedSearch.begin(job, { variant: 'plain', origin: centres.buffer }, points, centres);
    const inFloat32 = (): Promise<void> => searchTiles(job, kernelOf('nearest-tiled'), search.meetings, findings);
    const coded = (variant: Variant) => () => search.pick(search.meetings, variant);
    // The first run of each compiles it, and wakes the device.
    await time(async () => {
      for (const work of [inFloat32, ...tried.map(coded)]) await work();
    });

    const rateOf = async (work: () => Promise<void>): Promise<number> => {
      const repeated = (repeats: number): Promise<number> =>
        time(async () => {
          for (let done = 0; done < repeats; done++) await work();
        });
      const products = points.count * centres.count * 4 * QUADS;
      const once = await repeated(1);
      const needed = Math.max(ENOUGH_SECONDS, waitSeconds) / Math.max(once - waitSeconds, once / MOST_REPEATS);
      const repeats = Math.min(MOST_REPEATS, Math.ceil(needed));
      return repeats > 1 ? (repeats * products) / (await repeated(repeats)) : products / once;
    };
    const productsPerSecond = await rateOf(inFloat32);
    const rates: number[] = [];
    for (const variant of tried) rates.push(await rateOf(coded(variant)));
    return {
      waitSeconds,
      uploadBytesPerSecond: buffers.reduce((sum, { size }) => sum + size, 0) / uploadSeconds,
      productsPerSecond,
      codedProductsPerSecond: Object.fromEntries(tried.map((variant, at) => [variant, rates[at]])),
      variant: tried[rates.indexOf(Math.max(...rates))],
    };
  });
}

/** Zeros would be multiplied with less power, and so on some devices at a higher clock. */
function noiseBlock(): Float32Array {
  const random = new Random(1);
  return Float32Array.from({ length: 2 ** 16 }, () => random.uniform());
}

function fill(job: Job, buffer: GPUBuffer, block: Float32Array): void {
  for (let offset = 0; offset < buffer.size; offset += block.byteLength)
    job.write(buffer, offset, block.subarray(0, (buffer.size - offset) / 4));
}
