import { quote } from '../../problem/errors.js';
import { badFile, checkLimit, counted, grouped, LIMITS } from '../limits.js';
import type { Input } from '../source/input.js';
import type { PointFile } from '../types.js';
import { chooseColumns, type Choice } from './choose-columns.js';
import { listNames } from './column-names.js';
import { positionName, type Layout, type Row } from './layout.js';
import { NameStore, NumberStore } from './stores.js';

export type Table = Omit<PointFile, 'format'>;

const LARGEST = Number.MAX_VALUE;
const SUM_NAME = /^(grand )?(totals?|sum|summe|gesamt):?$/i;

function allWithin(numbers: ArrayLike<number>, lowest: number, highest: number): boolean {
  for (let i = 0, { length } = numbers; i < length; i++) {
    const value = numbers[i];
    if (!(value >= lowest && value <= highest)) return false;
  }
  return true;
}

/** Takes a file's rows one by one, checks the chosen cells and keeps them. */
export class Collector {
  readonly choice: Choice;
  /** The rows so far, skipped ones included. */
  rows = 0;
  /** Advice that a reader adds to the message about a bad cell. */
  hint: (cell: string, column: number) => string = () => '';
  private readonly values: NumberStore<Float32Array | Float64Array>;
  private readonly amounts: {
    role: 'weights' | 'prices';
    column: number;
    value: number;
    store: NumberStore<Float64Array>;
  }[] = [];
  private readonly names?: NameStore;
  private readonly skipped = new NumberStore(Uint32Array);
  private firstFault?: string;
  private readonly coordinates: Int32Array;
  private readonly lowest: number;
  private readonly highest: number;
  private readonly onGlobe: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly input: Input,
  ) {
    const { columns, rows } = layout;
    checkLimit(columns.length, 'columns', 'columns');
    const choice = (this.choice = chooseColumns(layout, input));
    this.coordinates = Int32Array.from(choice.coordinates);
    const expected = rows === undefined ? undefined : rows * choice.coordinates.length;
    this.checkRoomFor(rows ?? 0);
    this.values = new NumberStore<Float32Array | Float64Array>(
      choice.coordinates.every((column) => columns[column].narrow) ? Float32Array : Float64Array,
      expected,
    );
    for (const role of ['weights', 'prices'] as const) {
      const column = choice[role];
      if (column !== undefined)
        this.amounts.push({ role, column, value: 0, store: new NumberStore(Float64Array, rows) });
    }
    if (choice.names !== undefined) {
      const { name, index } = columns[choice.names];
      this.names = new NameStore(index && name === positionName(0) ? 'index' : name);
    }
    [this.lowest, this.highest] = input.purpose === 'costs' ? [0, Infinity] : [-LARGEST, LARGEST];
    this.onGlobe = (input.options.metric ?? choice.metric) === 'haversine' && choice.coordinates.length === 2;
  }

  /** The columns whose cells must be numbers. */
  get numberColumns(): number[] {
    return [...this.choice.coordinates, ...this.amounts.map(({ column }) => column)];
  }

  checkRoomFor(rows: number): void {
    checkLimit(rows * this.coordinates.length, 'numbers', 'numbers');
  }

  /** `place` is the row's number in messages. */
  add(row: Row, place = this.rows + 1): void {
    const { values, coordinates, lowest, highest, amounts } = this;
    const width = coordinates.length;
    values.makeRoom(width);
    const { block, filled } = values;
    for (let axis = 0; axis < width; axis++) {
      const value = row.number(coordinates[axis]);
      if (!(value >= lowest && value <= highest)) return this.rejectCell(row, place, coordinates[axis]);
      block[filled + axis] = value;
    }
    if (this.onGlobe && (Math.abs(block[filled]) > 90 || Math.abs(block[filled + 1]) > 360)) {
      const [axis, range] = Math.abs(block[filled]) > 90 ? [0, 'latitude (-90 to 90)'] : [1, 'longitude (-360 to 360)'];
      const advice =
        this.choice.metric === 'haversine'
          ? 'For planar coordinates use --metric euclidean'
          : 'Latitude comes first, and --columns sets the order';
      return this.rejectCell(row, place, coordinates[axis], `is no ${range}. ${advice}`);
    }
    for (let i = 0; i < amounts.length; i++) {
      const value = (amounts[i].value = row.number(amounts[i].column));
      if (!(value >= 0 && value <= LARGEST)) return this.rejectCell(row, place, amounts[i].column);
    }
    for (let i = 0; i < amounts.length; i++) amounts[i].store.push(amounts[i].value);
    values.filled += width;
    this.count(row);
  }

  /** Takes rows of all columns at once. Gives false, and takes nothing, where they need `add`. */
  addBlock(numbers: ArrayLike<number>): boolean {
    const { values, coordinates, lowest, highest } = this;
    if (coordinates.length < this.layout.columns.length || this.amounts.length > 0 || this.names || this.onGlobe)
      return false;
    if (coordinates.some((column, axis) => column !== axis) || !allWithin(numbers, lowest, highest)) return false;
    values.makeRoom(numbers.length);
    values.block.set(numbers, values.filled);
    values.filled += numbers.length;
    this.rows += numbers.length / coordinates.length;
    return true;
  }

  /** Fails, or with `skipInvalid` drops the row. `fault` follows the row's number in a sentence. */
  reject(fault: string, place = this.rows + 1, row?: Row): void {
    this.firstFault ??= `${this.layout.unit} ${place}${fault}`;
    if (!this.input.options.skipInvalid) throw badFile(`${this.firstFault} --skip-invalid drops such rows.`);
    this.skipped.push(this.rows);
    this.count(row);
  }

  finish(): Table {
    const { columns } = this.layout;
    const { notes } = this.input;
    const data = this.values.finish();
    const skipped = this.skipped.finish();
    if (data.length === 0)
      throw badFile(
        this.firstFault
          ? `none of its ${counted(this.rows, 'row')} is usable; ${this.firstFault}`
          : 'it holds no points.',
      );
    if (skipped.length > 0)
      notes.push(`Skipped ${grouped(skipped.length)} of ${counted(this.rows, 'row')}, first ${this.firstFault}`);
    const last = this.names?.at(this.rows - 1) ?? '';
    if (SUM_NAME.test(last) && skipped.at(-1) !== this.rows - 1)
      notes.push(`The last row, ${quote(last)}, was read like the others. If it is their sum, remove it.`);
    return {
      points: { data, dimensions: this.coordinates.length },
      metric: this.choice.metric,
      columns: this.choice.coordinates.map((column) => columns[column].name),
      available: columns.map(({ name }) => name),
      numeric: columns.filter(({ numeric }) => numeric).map(({ name }) => name),
      ...Object.fromEntries(this.amounts.map(({ role, store }) => [role, store.finish()])),
      ...(this.names && { names: this.names }),
      skipped,
      notes,
    };
  }

  private count(row?: Row): void {
    this.names?.push(row?.text(this.choice.names!) ?? '');
    if (++this.rows * this.coordinates.length > LIMITS.numbers) this.checkRoomFor(this.rows);
  }

  private rejectCell(row: Row, place: number, column: number, reason?: string): void {
    const cell = row.text(column);
    const value = row.number(column);
    reason ??= Number.isNaN(value) ? 'is not a number' : Number.isFinite(value) ? 'is negative' : 'is not finite';
    const fault =
      cell === ''
        ? 'the cell is empty.'
        : `${quote(cell)} ${reason}.${Number.isNaN(value) ? this.hint(cell, column) : ''}`;
    this.reject(`, column ${column + 1} (${listNames([this.layout.columns[column].name])}): ${fault}`, place, row);
  }
}
