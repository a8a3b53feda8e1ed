import { badFile } from '../limits.js';
import { viewOf } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';
import { arrayFields, bytesOf, type NumberType } from '../table/binary-fields.js';
import { readRecords } from '../table/binary-rows.js';
import type { Table } from '../table/collector.js';

const TYPES: Record<number, NumberType | undefined> = { 8: 'u1', 9: 'i1', 11: 'i2', 12: 'i4', 13: 'f4', 14: 'f8' };

/** The format of MNIST. The first axis counts the points, and the others are flattened. */
export async function readIdx(input: Input): Promise<Table> {
  const [first, second, code, axes] = await input.bytes.take(4, 'the IDX header');
  const type = TYPES[code];
  if (first !== 0 || second !== 0 || !type || axes === 0) throw badFile('it does not start as an IDX file does.');
  const lengths = viewOf(await input.bytes.take(4 * axes, 'the IDX header'));
  const [rows, ...others] = Array.from({ length: axes }, (_nothing, axis) => lengths.getUint32(4 * axis));
  if (rows === 0 || others.includes(0)) throw badFile('it holds no points.');
  const width = others.reduce((a, b) => a * b, 1);
  input.bytes.expect(rows * width * bytesOf(type), 'the array that its header announces');
  return readRecords(input, { columns: arrayFields(width, type, true), unit: 'row' }, rows, width * bytesOf(type));
}
