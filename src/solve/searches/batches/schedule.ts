// The batches of an epoch.
import type { Batch } from '../../../backend/trainer.js';
import { BATCHES, type Noise, type Round, type Stage } from './parameters.js';

export interface Sizes {
  rows: number;
  centres: number;
  /** The length of the lists. If they hold all centres, every batch is dense. */
  neighbours: number;
}

type Draft = Omit<Batch, 'isDense' | 'relists'>;

/** Every stage measures the same last rows, so that their costs compare. */
export function stageBatches(sizes: Sizes, stage: Stage): Batch[] {
  const { trained, measured } = stage;
  const { rows, centres } = sizes;
  const sizeOf = ({ least, perCentre }: Stage['trained']): number =>
    Math.min(rows, Math.max(least, perCentre * centres));
  const last = { ...BATCHES.noisy.batch, first: rows - sizeOf(measured), end: rows };
  return complete(sizes, [...noisyBatches(sizes, sizeOf(trained), stage), last], Infinity);
}

/** Without labels no list can help, so then the first pass is dense. */
export function roundBatches(sizes: Sizes, round: Round, hasLabels: boolean): Batch[] {
  const { rows } = sizes;
  const whole = { ...BATCHES.settling, first: 0, end: rows };
  const drafts = [
    ...noisyBatches(sizes, round.noisyPasses * Math.max(rows, BATCHES.noisy.shortestPass), round),
    ...Array<Draft>(round.settlingPasses).fill(whole),
    { ...whole, mostDiscount: 0 },
  ];
  return complete(sizes, drafts, hasLabels ? 0 : rows);
}

/** Batches of `total` rows, whose windows grow by a steady factor. */
function noisyBatches({ rows, centres }: Sizes, total: number, { windows, batchShare }: Noise): Draft[] {
  const { batch, mostFirstShare, fewestRows, discountRows } = BATCHES.noisy;
  const least = Math.min(windows[0], (mostFirstShare * rows) / centres);
  const most = Math.min(windows[1], rows / centres);
  const batches: Draft[] = [];
  for (let done = 0; done < total;) {
    const window = least * (most / least) ** (done / total);
    const wanted = Math.max(fewestRows, Math.ceil(batchShare * window * centres));
    const first = done % rows;
    // A last batch of a few rows would shake the centres again.
    const end = rows - first < 1.5 * wanted ? rows : first + wanted;
    const memory = Math.max(batch.memory, 1 - wanted / (window * centres));
    const mostDiscount = Math.max(batch.mostDiscount, discountRows / Math.max(window, windows[0]));
    batches.push({ ...batch, first, end, memory, mostDiscount });
    done += end - first;
  }
  return batches;
}

/** Makes the batches dense up to `denseRows`, and says when the others need new lists. */
function complete({ rows, centres, neighbours }: Sizes, drafts: Draft[], denseRows: number): Batch[] {
  const { relistAfter, leastPasses } = BATCHES.neighbours;
  const interval = Math.max(leastPasses * rows, (relistAfter * centres ** 2) / neighbours);
  let [done, listedAt] = [0, -Infinity];
  return drafts.map((draft, index) => {
    const isDense = neighbours >= centres || done < denseRows;
    const relists = !isDense && done - listedAt >= interval;
    if (relists) listedAt = done;
    done += draft.end - draft.first;
    // Hartigan's rule needs the stiffness that a batch before it leaves.
    return { ...draft, isDense, relists, mostDiscount: index > 0 ? draft.mostDiscount : 0 };
  });
}
