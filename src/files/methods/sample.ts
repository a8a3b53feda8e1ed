// The weighted sample of the whole input, from one pass over it.
import { UflError } from '../../problem/errors.js';
import { sumOf } from '../../problem/groups.js';
import type { Dataset, Rows } from '../input/dataset.js';
import { mixedLots } from '../input/lots.js';
import { SAMPLE } from '../parameters.js';
import type { SampleRecord } from '../tasks/sample.js';
import type { Name } from '../work/folder.js';
import type { Job } from './outcome.js';

export interface Sample {
  pieces: Name<SampleRecord>[];
  size: number;
  /** The size that was asked for. Where rows repeat, fewer stand for as many. */
  wanted: number;
  /** 1 where all points weigh the same, and near 0 where a few carry most of the weight. */
  evenness: number;
}

export interface SampledRows extends Required<Rows> {
  /** Each row's position among all points, and the number of points that it stands for. */
  positions: Float64Array;
  shares: Float64Array;
}

export const kindOfSpace = ({ dimensions }: Dataset): 'few' | 'many' =>
  dimensions <= SAMPLE.fewDimensions ? 'few' : 'many';

export async function drawSample({ coordinator, dataset, budget }: Job, wanted: number): Promise<Sample> {
  const lots = mixedLots(dataset.points, budget.rowsOfLot, budget.rowBytes);
  const requests = lots.map((lot) => ({ lot, wanted: Math.max(1, Math.floor(wanted / lots.length)) }));
  const pieces = await coordinator.tasks('sample', { title: 'sample', name: 'sample', share: 0.06 }, requests);
  const values = pieces.map((name) => coordinator.folder.values(name));
  const total = (field: 'size' | 'rowsRead' | 'weight' | 'squares'): number =>
    sumOf(values.map((piece) => piece[field]));
  coordinator.rowsRead += total('rowsRead');
  if (total('weight') === 0) throw new UflError('invalid-option', 'weights are all 0: at least one must be positive.');
  const evenness = (total('weight') / total('squares')) * (total('weight') / dataset.points);
  return { pieces, size: total('size'), wanted, evenness };
}

/** `more` are further points, which stand for themselves unless the sample has them already. */
export function loadSample({ coordinator, dataset }: Job, { pieces, size }: Sample, more: number[] = []): SampledRows {
  const { folder } = coordinator;
  const fresh = new Set(more);
  if (fresh.size > 0)
    for (const name of pieces)
      folder.open(name, ({ slice }) => slice('points').forEach((point) => fresh.delete(point)));
  const added = Float64Array.from(fresh).sort();
  const { points } = dataset.allocate(size + added.length);
  const [weights, positions, shares] = [0, 1, 2].map(() => new Float64Array(size + added.length).fill(1));
  let filled = 0;
  for (const name of pieces) {
    const piece = folder.read(name);
    points.data.set(piece.coordinates, filled * points.dimensions);
    weights.set(piece.weights, filled);
    positions.set(piece.points, filled);
    shares.set(piece.shares, filled);
    filled += piece.size;
  }
  const rows = dataset.readAt(added);
  points.data.set(rows.points.data, size * points.dimensions);
  weights.set(rows.weights ?? [], size);
  positions.set(added, size);
  return { points, weights, positions, shares };
}
