// Walks through the input's rows in order, with their names and the ones that were skipped.
import type { RowNames } from '../../io/types.js';
import { rowFinder } from '../../io/write/look-up.js';
import type { Dataset } from '../input/dataset.js';
import type { RowBlock } from '../tasks/open.js';
import { readFrame, withFile } from '../work/disk.js';
import type { WorkFolder } from '../work/folder.js';

const ROWS_PER_BLOCK = 2 ** 16;

export interface PlacedBlock extends RowBlock {
  file: number;
  /** The position of its first point among all, and the number of its first row in its file. */
  first: number;
  firstRow: number;
}

export function* rowBlocks(folder: WorkFolder, dataset: Dataset): Generator<PlacedBlock> {
  let first = 0;
  for (const [file, { points, copy }] of dataset.files.entries()) {
    let firstRow = 0;
    for (const block of copy === undefined ? plainBlocks(points) : storedBlocks(folder.pathOf(`${copy}-rows`))) {
      yield { ...block, file, first, firstRow };
      first += block.points;
      firstRow += block.points + block.skipped.length;
    }
  }
}

function* plainBlocks(points: number): Generator<RowBlock> {
  for (let left = points; left > 0; left -= ROWS_PER_BLOCK)
    yield { points: Math.min(left, ROWS_PER_BLOCK), skipped: [] };
}

function* storedBlocks(path: string): Generator<RowBlock> {
  // No file stays open between blocks, as a caller may stop at any one.
  const read = (position: number): ReturnType<typeof readFrame<RowBlock>> =>
    withFile(path, (file) => readFrame<RowBlock>(file, position));
  for (let next = read(0); next; next = read(next.end)) yield next.value;
}

export const namesIn = ({ names }: RowBlock, column: string): RowNames => ({ column, at: (row) => names?.[row] ?? '' });

export interface FoundRow {
  file: number;
  /** In its file. */
  row: number;
  name: string;
}

/** The rows of some points, which are given by their positions in rising order. */
export function findRows(folder: WorkFolder, dataset: Dataset, points: ArrayLike<number>): FoundRow[] {
  const found: FoundRow[] = [];
  for (const block of rowBlocks(folder, dataset)) {
    const rowOf = rowFinder(block.points, block.skipped);
    while (points[found.length] < block.first + block.points) {
      const row = rowOf(points[found.length] - block.first);
      found.push({ file: block.file, row: block.firstRow + row, name: block.names?.[row] ?? '' });
    }
    if (found.length === points.length) break;
  }
  return found;
}
