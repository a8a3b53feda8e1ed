import type { RowKeeper } from '../table/kept-rows.js';
import { PackedStore } from '../table/stores.js';
import { plainValue } from '../table/values.js';
import type { InputColumn } from '../types.js';

/** Keeps the members of JSON rows with their types. A member that only a late row has becomes a column too. */
export class KeptRecords implements RowKeeper {
  readonly columns: InputColumn[] = [];
  private readonly positions = new Map<string, number>();
  private readonly store = new PackedStore<unknown[]>();

  /** `roles` has the members that are no plain attributes, and `members` gives those of the current row. */
  constructor(
    private readonly roles: Map<string, InputColumn['role']>,
    private readonly attributesOnly: boolean,
    private readonly members: () => [name: string, value: unknown][],
  ) {}

  get whole(): boolean {
    return !this.attributesOnly;
  }

  keep(): void {
    const cells: unknown[] = [];
    for (const [name, value] of this.members()) {
      const role = this.roles.get(name) ?? 'attribute';
      if (!this.positions.has(name)) this.positions.set(name, this.columns.push({ name, numeric: false, role }) - 1);
      if (role === 'attribute' || !this.attributesOnly) cells[this.positions.get(name)!] = plainValue(value);
    }
    this.store.push(cells);
  }

  at(row: number): unknown[] {
    const cells = this.store.at(row);
    return this.columns.map((_column, i) => cells[i] ?? null);
  }
}
