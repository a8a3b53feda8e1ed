// Reads a part's rows from the lots that were sorted by part.
import { rowCount } from '../../problem/points.js';
import type { Dataset, Rows } from '../input/dataset.js';
import type { Range } from '../input/lots.js';
import type { WorkFolder } from '../work/folder.js';
import { count, fields, index } from '../work/shape.js';
import { scatterName } from './scatter.js';

export interface Part {
  index: number;
  lots: number;
  /** The most rows to hold at once. */
  mostRows: number;
}

export const PART = fields<Part>({ index, lots: count, mostRows: count });

export interface PartRows extends Rows {
  /** Each row's position among all points. */
  positions: Float64Array;
}

export class PartReader {
  /** Where each lot's rows start among the part's, and then their number. */
  readonly starts: Float64Array;
  private readonly ranges: Range[] = [];

  constructor(
    private readonly folder: WorkFolder,
    private readonly dataset: Dataset,
    private readonly part: Part,
  ) {
    for (let lot = 0; lot < part.lots; lot++) {
      const [first, end] = folder.open(scatterName(lot), ({ slice }) => slice('starts', part.index, part.index + 2));
      this.ranges.push([first, end]);
    }
    this.starts = new Float64Array(part.lots + 1);
    this.ranges.forEach(([first, end], lot) => (this.starts[lot + 1] = this.starts[lot] + end - first));
  }

  get size(): number {
    return this.starts[this.part.lots];
  }

  /** All rows, in one batch unless they are too many. */
  *batches(): Generator<PartRows> {
    const { starts, part } = this;
    for (let first = 0, end = 1; first < part.lots; first = end++) {
      while (end < part.lots && starts[end + 1] - starts[first] <= part.mostRows) end++;
      if (starts[end] > starts[first]) yield this.read(first, end);
    }
  }

  private read(firstLot: number, endLot: number): PartRows {
    const { points, weights } = this.dataset.allocate(this.starts[endLot] - this.starts[firstLot]);
    const { dimensions } = points;
    const positions = new Float64Array(rowCount(points));
    for (let lot = firstLot; lot < endLot; lot++) {
      const [first, end] = this.ranges[lot];
      if (first === end) continue;
      const to = this.starts[lot] - this.starts[firstLot];
      this.folder.open(scatterName(lot), ({ values, slice }) => {
        points.data.set(slice('coordinates', first * dimensions, end * dimensions), to * dimensions);
        weights?.set(slice('weights', first, end)!, to);
        const rows = slice('rows', first, end);
        for (let i = 0; i < rows.length; i++) positions[to + i] = values.first + rows[i];
      });
    }
    return { points, weights, positions };
  }
}
