// Proposes cuts of all clusters at once. See shaders/training/cuts.wgsl.
import type { CutRequest, Cuts } from '../../trainer.js';
import { THREADS } from '../job.js';
import { type DeviceSample, FULL_SCALE, MEMBER_BYTES, ROW_BYTES, totalsIn } from './sample.js';
import { type Range, type Steps, TALLY } from './steps.js';

/** The sizes of the structures in cuts.wgsl. */
const PIECE_BYTES = 16;
const CUT_BYTES = 8;
const CENSUS_BYTES = 12;
const SAVINGS_BYTES = 24;
/** Cuts are found from few rows, so a row may not weigh more than one at this share of the usual distance. */
const LEAST_DISTANCE = 0.3;

/**
 * Tries every cluster, and gives what to read back for `decodeCuts`.
 * The rows' distances must be those to `centres`, which are codes.
 */
export async function recordCuts(
  steps: Steps,
  rows: Range,
  centres: GPUBuffer,
  { mostPieces, trainingRows, steps: trainingSteps, outlierFactor }: CutRequest,
  hasAllPoints: boolean,
): Promise<[GPUBuffer, number][]> {
  const { job, sample, centreCount } = steps;
  const { codes, states } = sample;
  const slots = centreCount * mostPieces;
  const trials = centreCount * Math.min(2, mostPieces - 1);
  const codeBytes = 16 * sample.blocks;
  const members = job.buffer(MEMBER_BYTES * sample.count);
  const pupils = job.buffer(ROW_BYTES * sample.count);
  const cuts = job.zeros(CUT_BYTES * centreCount);
  const pieces = job.zeros(PIECE_BYTES * slots);
  const store = job.buffer(3 * slots * codeBytes);
  const halves = steps.takeMovers(2 * trials);
  const trialBytes = [CENSUS_BYTES, 4, SAVINGS_BYTES].map((bytes) => bytes * trials);
  const [census, outliers, savings] = trialBytes.map((bytes) => job.buffer(bytes));
  const settings = { pieces: mostPieces, trainingRows, outlierFactor, hasAllPoints: Number(hasAllPoints) };
  const enter = (isFirst: boolean): Promise<void> =>
    steps.record({
      name: 'cut-enter',
      over: rows,
      buffers: [states, members, pupils, cuts, pieces, census],
      mode: Number(isFirst),
      settings,
    });
  const measured = { over: rows, vectorsEach: 3, settings };
  const ofHalves = [codes, states, members, halves.codes, census];

  job.copy(centres, store, centreCount * codeBytes);
  for (let child = 1; child < mostPieces; child++) {
    [census, outliers, savings].forEach((buffer, at) => job.clear(buffer, trialBytes[at]));
    await enter(child === 1);
    await steps.record({
      name: 'cut-seed',
      over: { first: 0, end: trials },
      buffers: [codes, cuts, census, store, halves.positions, halves.codes],
      threadsEach: THREADS,
      settings,
    });
    for (let step = 0; step < trainingSteps; step++) {
      await steps.record({
        name: 'cut-divide',
        ...measured,
        buffers: [...ofHalves, pupils, outliers],
        settings: { ...settings, trainingRows: step + 1 < trainingSteps ? trainingRows : sample.count },
      });
      await steps.sumTerms(rows, pupils, halves, LEAST_DISTANCE);
      await steps.move(halves, { fixedCount: 0 });
    }
    await steps.record({ name: 'cut-judge', ...measured, buffers: [...ofHalves, outliers, savings] });
    await steps.record({
      name: 'cut-choose',
      over: { first: 0, end: centreCount },
      buffers: [codes, halves.codes, outliers, savings, cuts, pieces, store],
      mode: child,
      settings,
    });
  }
  await enter(false);
  return [[pieces, PIECE_BYTES * slots], await steps.tally(rows, pupils, slots), [store, slots * codeBytes]];
}

/** The most pieces, up to `wanted`, for which the device has room. */
export function piecesThatFit({ job, sample, centreCount }: Steps, wanted: number): number {
  const vectorsInBinding = job.call.device.bindingLimit / (centreCount * 16 * (sample.blocks + 1));
  // The totals of a half take four times the room of a code, and twice that under the 1-norm.
  const forFourHalves = sample.geometry.norm === 'l1' ? 32 : 16;
  return vectorsInBinding >= Math.max(3 * wanted, forFourHalves) ? wanted : Math.min(2, wanted);
}

/** The device orders slots by piece, and the host by cluster. `perGain` gives true costs. */
export function decodeCuts(
  [pieceBytes, tallyBytes, codeBytes]: ArrayBuffer[],
  { blocks, origin, scale }: DeviceSample,
  centreCount: number,
  mostPieces: number,
  perGain: number,
): Cuts {
  const dimensions = origin.length;
  const slots = centreCount * mostPieces;
  const cuts = {
    mostPieces,
    parents: new Uint32Array(slots),
    gains: new Float64Array(slots),
    masses: new Float64Array(slots),
    centres: { data: new Float64Array(mostPieces > 1 ? slots * dimensions : 0), dimensions },
  };
  if (mostPieces === 1) return cuts;
  const parents = new Uint32Array(pieceBytes);
  const gains = new Float32Array(pieceBytes);
  const tallies = totalsIn(tallyBytes);
  const codes = new Int16Array(codeBytes);
  const { data } = cuts.centres;
  const perUnit = 1 / (FULL_SCALE * scale);
  for (let from = 0; from < slots; from++) {
    const to = (from % centreCount) * mostPieces + Math.floor(from / centreCount);
    if (from >= centreCount && gains[4 * from + 1] === 0) continue;
    cuts.parents[to] = parents[4 * from];
    cuts.gains[to] = gains[4 * from + 1] * perGain;
    cuts.masses[to] = tallies[TALLY.size * from + TALLY.weight];
    for (let axis = 0; axis < dimensions; axis++)
      data[to * dimensions + axis] = origin[axis] + perUnit * codes[8 * blocks * from + axis];
  }
  return cuts;
}
