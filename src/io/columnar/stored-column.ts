// What Parquet and Arrow share: columns that are stored apart and read a page at a time.

export type Pages = AsyncIterator<ArrayLike<unknown>> | Iterator<ArrayLike<unknown>>;

export interface StoredColumn {
  name: string;
  /** A `geometry` gives GeoJSON geometries, and a `float` needs no look at its values. */
  kind: 'float' | 'scalar' | 'list' | 'geometry';
  /** Whether float32 holds its values exactly. */
  narrow?: boolean;
  crs?: string;
  /** The top-level column that it is, or is a part of. */
  field: string;
  /** Starts at the first row. */
  pages(): Pages;
  /** Turns a page's item into the row's value. */
  convert?(stored: unknown): unknown;
}

const SAMPLE_ROWS = 300;

/** A cursor on the rows of a stored column. */
export class ColumnCursor {
  /** The current row's value. */
  value: unknown;
  private readonly pages: Pages;
  private page: ArrayLike<unknown> = [];
  private position = 0;

  constructor(readonly column: StoredColumn) {
    this.pages = column.pages();
  }

  /** The number of rows at hand, which is 0 at the end only. */
  async load(): Promise<number> {
    while (this.position >= this.page.length) {
      const { done, value } = await this.pages.next();
      if (done) return 0;
      [this.page, this.position] = [value, 0];
    }
    return this.page.length - this.position;
  }

  advance(): void {
    this.value = this.valueAt(this.position++);
  }

  async sample(): Promise<unknown[]> {
    return Array.from({ length: Math.min(SAMPLE_ROWS, await this.load()) }, (_nothing, row) => this.valueAt(row));
  }

  private valueAt(row: number): unknown {
    const { convert } = this.column;
    return convert ? convert(this.page[row]) : this.page[row];
  }
}
