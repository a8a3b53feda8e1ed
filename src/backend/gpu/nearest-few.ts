// The host's side of shaders/nearest-few.wgsl.
import { byRows, pairSpans, sizeOf, TILE } from './chunks.js';
import type { Job } from './job.js';
import { kernelOf } from './kernels.js';
import { findingsFor, type Scene, VERDICT } from './search.js';

/** The words of an `Entry`: a label and a gauge. */
const ENTRY_WORDS = 2;
/** The most entries that a row may shift in one dispatch, which keeps a thread within the loops that llvmpipe allows. */
const MOST_SHIFTS = 2 ** 15;

export interface Shortlists {
  /** `width` labels for each point. */
  lists: Uint32Array;
  /** By point: 1 if float64 would list the same centres. */
  settled: Uint8Array;
}

export async function listNearest(job: Job, scene: Scene, width: number): Promise<Shortlists> {
  const { call } = job;
  const listBytes = 4 * ENTRY_WORDS * (width + 1);
  const limits = { mostRows: call.device.bufferLimit / listBytes, mostColumns: MOST_SHIFTS / width };
  const kernel = kernelOf('nearest-few', { L1: scene.l1 });
  const ofLists: [GPUBuffer, number][] = [];
  const ofVerdicts: [GPUBuffer, number][] = [];
  for (const chunk of scene.points) {
    const { rankings, verdicts } = findingsFor(job, chunk.count);
    ofVerdicts.push([verdicts, 4 * chunk.count]);
    for (const meetings of byRows(pairSpans(job, chunk, scene.centres, limits))) {
      const size = sizeOf(meetings[0].rows);
      const entries = job.buffer(size * listBytes);
      ofLists.push([entries, size * listBytes]);
      for (const meeting of meetings) {
        const bindings = [meeting.rows.buffer, meeting.columns.buffer, rankings, verdicts, entries];
        await job.dispatch({ kernel, ...meeting, mode: width + 1, bindings, groups: [size / TILE] });
      }
    }
    for (const { count } of scene.centres) call.run.products.gpu += scene.dimensions * chunk.count * count;
  }
  const read = (await job.read(...ofLists, ...ofVerdicts)).map((bytes) => new Uint32Array(bytes));
  return decode(read.slice(0, ofLists.length), read.slice(ofLists.length), scene, width);
}

function decode(entries: Uint32Array[], verdicts: Uint32Array[], { points }: Scene, width: number): Shortlists {
  const last = points[points.length - 1];
  const settled = new Uint8Array(last.first + last.count);
  points.forEach(({ first }, chunk) =>
    settled.set(
      verdicts[chunk].map((verdict) => verdict >>> VERDICT.settledShift),
      first,
    ),
  );
  const lists = new Uint32Array(settled.length * width);
  let filled = 0;
  for (const words of entries)
    for (let list = 0; list < words.length; list += ENTRY_WORDS * (width + 1))
      for (let rank = 0; rank < width; rank++) lists[filled++] = words[list + ENTRY_WORDS * rank];
  return { lists, settled };
}
