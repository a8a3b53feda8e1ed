// The search on bytes against a float64 loop, and its variants against each other. It runs in Node and in Deno.
import { BufferPool } from '../../src/backend/gpu/buffers.ts';
import { uploadChunks } from '../../src/backend/gpu/chunks.ts';
import { encode, searchCoded, variantsOf, withRoomForCodes } from '../../src/backend/gpu/codes.ts';
import { Device } from '../../src/backend/gpu/device.ts';
import { frameOf } from '../../src/backend/gpu/frame.ts';
import { withJob } from '../../src/backend/gpu/job.ts';
import { findingsFor } from '../../src/backend/gpu/search.ts';
import { Run } from '../../src/problem/run.ts';
import { makeScene } from '../backend/scenes.js';
import { distance, nearestTwo } from '../support/reference-kernels.js';

const DOUBTED = 2 ** 30;
/** Each with whether bytes can tell its centres apart. */
const SCENES = [
  [{ n: 301, k: 139, d: 37, apart: 0.5 }, true],
  [{ n: 70, k: 9, d: 2100, apart: 0.5, offset: 1e9 }, true],
  [{ n: 130, k: 1, d: 16, type: Float32Array }, true],
  [{ n: 301, k: 75, d: 19, apart: 1e7 }, false],
];

async function searchWith(job, variant, { cloud, centres }) {
  const frame = await frameOf(cloud.points, job.call.run);
  const upload = async (matrix) => (await uploadChunks(job, matrix, { ...frame, split: true }, 'l2'))[0];
  const origin = await upload({ ...centres, data: centres.data.subarray(0, centres.dimensions) });
  const coded = [await upload(cloud.points), await upload(centres)].map((chunk) => withRoomForCodes(job, chunk));
  for (const vectors of coded) await encode(job, vectors, origin.buffer);
  const count = cloud.weights.length;
  const findings = findingsFor(job, count);
  await searchCoded(job, variant, ...coded, findings);
  const read = await job.read([findings.rankings, 16 * count], [findings.verdicts, 4 * count]);
  return read.map((bytes) => new Uint32Array(bytes));
}

export async function codedFaults(raw) {
  const device = Device.of(raw);
  const pool = new BufferPool(device);
  const call = { device, pool, run: new Run(), workLimit: 2 ** 27, counters: {}, held: [] };
  const variants = await variantsOf(device);
  const faults = [];
  for (const [options, bytesSuffice] of SCENES) {
    const scene = makeScene(options);
    const fault = (what) => faults.push(`${what}: ${JSON.stringify(options)}`);
    const results = [];
    for (const variant of variants) results.push(await withJob(call, (job) => searchWith(job, variant, scene)));
    if (results.some((result) => result.join() !== results[0].join())) fault('the variants differ');
    const [rankings, verdicts] = results[0];
    if (verdicts.some((verdict) => verdict & DOUBTED) === bytesSuffice) fault('the doubts are wrong');
    const isFar = (best, i) => !(distance('l2', scene.cloud.points, i, scene.centres, rankings[4 * i]) <= 1.001 * best);
    if (nearestTwo(scene.cloud, scene.centres).distances.some(isFar)) fault('a label is far from the nearest');
  }
  pool.close();
  return { variants, faults };
}
