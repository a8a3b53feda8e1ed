// The search on bytes against a float64 loop, and its variants against each other. It runs in Node and in Deno.
import { BufferPool } from '../../src/backend/gpu/buffers.ts';
import { byRows, uploadChunks } from '../../src/backend/gpu/chunks.ts';
import { CodedSearch, variantsOf } from '../../src/backend/gpu/codes.ts';
import { Device } from '../../src/backend/gpu/device.ts';
import { frameOf } from '../../src/backend/gpu/frame.ts';
import { withJob } from '../../src/backend/gpu/job.ts';
import { findingsFor } from '../../src/backend/gpu/search.ts';
import { Run } from '../../src/problem/run.ts';
import { makeScene } from '../backend/scenes.js';
import { nearestTwo } from '../support/reference-kernels.js';

const [SETTLED, DOUBTED] = [2 ** 31, 2 ** 30];
/** Each with whether bytes can tell its centres apart. */
const SCENES = [
  [{ n: 301, k: 139, d: 37, apart: 0.5 }, true],
  [{ n: 70, k: 9, d: 2100, apart: 0.5, offset: 1e9 }, true],
  [{ n: 130, k: 1, d: 16, type: Float32Array }, true],
  [{ n: 201, k: 1201, d: 19, apart: 1e7 }, false],
];

async function searchWith(job, variant, { cloud, centres }) {
  const frame = await frameOf(cloud.points, job.call.run);
  const upload = async (matrix) => (await uploadChunks(job, matrix, { ...frame, split: true }, 'l2'))[0];
  const origin = (await upload({ ...centres, data: centres.data.subarray(0, centres.dimensions) })).buffer;
  const search = await CodedSearch.begin(job, { variant, origin }, await upload(cloud.points), await upload(centres));
  const count = cloud.weights.length;
  const findings = findingsFor(job, count);
  for (const meetings of byRows(search.meetings)) await search.search(meetings, findings);
  const read = await job.read([findings.verdicts, 4 * count], [search.picks, 24 * 8]);
  // The sixth word of a pick is padding.
  return [new Uint32Array(read[0]), new Uint32Array(read[1]).filter((_, at) => at % 6 < 5)];
}

export async function codedFaults(raw) {
  const device = Device.of(raw);
  const pool = new BufferPool(device);
  // So low a limit cuts the rows and the columns into several spans.
  const call = { device, pool, run: new Run(), workLimit: 2 ** 19, counters: {}, held: [] };
  const variants = await variantsOf(device);
  const faults = [];
  for (const [options, bytesSuffice] of SCENES) {
    const scene = makeScene(options);
    const fault = (what) => faults.push(`${what}: ${JSON.stringify(options)}`);
    const results = [];
    for (const variant of variants) results.push(await withJob(call, (job) => searchWith(job, variant, scene)));
    if (results.some((result) => result.join() !== results[0].join())) fault('the variants differ');
    const [verdicts] = results[0];
    const share = (flag) => verdicts.filter((verdict) => verdict & flag).length / verdicts.length;
    if (bytesSuffice ? share(SETTLED) < 0.9 : share(DOUBTED) < 0.5) fault(`${share(DOUBTED)} of the rows are doubted`);
    const isWrong = (label, i) => verdicts[i] & SETTLED && verdicts[i] % DOUBTED !== label;
    if (nearestTwo(scene.cloud, scene.centres).labels.some(isWrong)) fault('a settled label is wrong');
  }
  pool.close();
  return { variants, faults };
}
