// Numbers in records of a fixed size, which can be read from any row on.
import { bytesOf, NUMBER_TYPES, type NumberType, readNumber } from '../../io/table/binary-fields.js';
import { ARRAY_TYPES } from '../../io/table/binary-rows.js';
import type { StoredNumber } from '../../io/table/sink.js';
import { readInto } from '../work/disk.js';
import { count, fields, flag, index, listOf, oneOf, real } from '../work/shape.js';

/** Numbers that follow each other in a record and are stored alike. */
interface Span extends StoredNumber {
  length: number;
}

export interface Records {
  /** The position of the first record in its file. */
  start: number;
  recordBytes: number;
  spans: Span[];
}

const SPAN = fields<Span>({
  offset: index,
  type: oneOf(NUMBER_TYPES),
  bigEndian: flag,
  scale: real,
  shift: real,
  length: count,
});
export const RECORDS = fields<Records>({ start: index, recordBytes: count, spans: listOf(SPAN) });

const DECODED_AT_ONCE_BYTES = 2 ** 20;

export function recordsOf(start: number, recordBytes: number, numbers: StoredNumber[]): Records {
  const spans: Span[] = [];
  for (const number of numbers) {
    const last = spans.at(-1);
    if (last && continues(last, number)) last.length++;
    else spans.push({ ...number, length: 1 });
  }
  return { start, recordBytes, spans };
}

/** Rows of floats and nothing else, as a converted file holds them. */
export function plainRecords(type: NumberType, length: number): Records {
  const span = { offset: 0, type, bigEndian: false, scale: 1, shift: 0, length };
  return { start: 0, recordBytes: length * bytesOf(type), spans: [span] };
}

function continues(span: Span, number: StoredNumber): boolean {
  const isAlike = (['type', 'bigEndian', 'scale', 'shift'] as const).every((key) => span[key] === number[key]);
  return isAlike && number.offset === span.offset + span.length * bytesOf(span.type);
}

/** Fills `target` with the numbers of the records from `first` on. Gives false where the file ends too soon. */
export function readRecords(
  file: number,
  records: Records,
  first: number,
  target: Float32Array | Float64Array,
): boolean {
  const { start, recordBytes, spans } = records;
  const Stored = arrayTypeOf(records);
  if (Stored === target.constructor) return readInto(file, target, start + first * recordBytes);
  const width = spans.reduce((sum, { length }) => sum + length, 0);
  const rows = target.length / width;
  const block = Math.min(rows, Math.ceil(DECODED_AT_ONCE_BYTES / recordBytes));
  const buffer = new ArrayBuffer(block * recordBytes);
  for (let row = 0; row < rows; row += block) {
    const view = new DataView(buffer, 0, Math.min(block, rows - row) * recordBytes);
    if (!readInto(file, view, start + (first + row) * recordBytes)) return false;
    if (Stored) {
      target.set(new Stored(buffer, 0, view.byteLength / Stored.BYTES_PER_ELEMENT), row * width);
      continue;
    }
    let column = 0;
    for (const span of spans) {
      decode(view, recordBytes, span, target.subarray(row * width + column), width);
      column += span.length;
    }
  }
  return true;
}

/** The typed array that can view the records, if they hold the wanted numbers and nothing else. */
function arrayTypeOf({ recordBytes, spans }: Records): (typeof ARRAY_TYPES)[keyof typeof ARRAY_TYPES] | undefined {
  const [{ type, bigEndian, scale, shift, length }] = spans;
  const isAsStored = (!bigEndian || bytesOf(type) === 1) && scale === 1 && shift === 0;
  const fillsRecord = spans.length === 1 && recordBytes === length * bytesOf(type);
  return isAsStored && fillsRecord ? ARRAY_TYPES[type as keyof typeof ARRAY_TYPES] : undefined;
}

function decode(
  view: DataView,
  recordBytes: number,
  { offset, type, bigEndian, scale, shift, length }: Span,
  target: Float32Array | Float64Array,
  width: number,
): void {
  const code = NUMBER_TYPES.indexOf(type);
  const step = bytesOf(type);
  for (let from = offset, to = 0; from < view.byteLength; from += recordBytes, to += width)
    for (let i = 0; i < length; i++)
      target[to + i] = readNumber(view, from + i * step, code, !bigEndian) * scale + shift;
}
