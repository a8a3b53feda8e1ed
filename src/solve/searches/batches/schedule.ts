// The batches of an epoch.
import type { Batch } from '../../../backend/trainer.js';
import { BATCHES, type Round } from './parameters.js';

export interface Sizes {
  rows: number;
  centres: number;
  neighbours: number;
}

type Draft = Omit<Batch, 'relists'>;

/** A little training for centres that will be cut again, and statistics of a part of the sample. */
export function growthBatches(sizes: Sizes): Batch[] {
  const { rowsPerCentre, windows, leastMeasured } = BATCHES.growth;
  const { rows, centres } = sizes;
  const size = Math.min(rows, Math.max(leastMeasured, windows[1] * centres));
  const noisy = noisyBatches(sizes, Math.min(rows, rowsPerCentre * centres), windows[0], windows[1]);
  return withRelisting(sizes, [...noisy, { ...BATCHES.noisy.batch, size }]);
}

export function roundBatches(sizes: Sizes, { noisyPasses, firstWindow, settlingPasses }: Round): Batch[] {
  const whole = { ...BATCHES.settling, size: sizes.rows };
  return withRelisting(sizes, [
    ...noisyBatches(sizes, noisyPasses * sizes.rows, firstWindow, Infinity),

    ...Array<Draft>(settlingPasses).fill(whole),
    { ...whole, mostDiscount: 0 },
  ]);
}

/** Batches of `total` rows, whose windows grow by a steady factor. */
function noisyBatches({ rows, centres }: Sizes, total: number, firstWindow: number, lastWindow: number): Draft[] {
  const { batch, mostFirstShare, fewestRows } = BATCHES.noisy;
  const first = Math.min(firstWindow, (mostFirstShare * rows) / centres);
  const last = Math.min(lastWindow, rows / centres);
  const batches: Draft[] = [];
  for (let done = 0; done < total;) {
    const window = first * (last / first) ** (done / total);
    const size = Math.min(rows, Math.max(fewestRows, Math.ceil(window * centres * (1 - batch.memory))));
    batches.push({ ...batch, size });
    done += size;
  }
  return batches;
}

function withRelisting({ rows, centres, neighbours }: Sizes, drafts: Draft[]): Batch[] {
  const { relistAfter, leastPasses } = BATCHES.neighbours;
  const interval =
    neighbours < centres ? Math.max(leastPasses * rows, (relistAfter * centres ** 2) / neighbours) : Infinity;
  let since = 0;
  return drafts.map((draft, index) => {
    const relists = since >= interval;
    since = draft.size + (relists ? 0 : since);
    // Hartigan's rule needs the stiffness that a batch before it leaves.
    return { ...draft, relists, mostDiscount: index > 0 ? draft.mostDiscount : 0 };
  });
}
