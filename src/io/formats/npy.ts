import { quote } from '../../problem/errors.js';
import { badFile, checkLimit, counted } from '../limits.js';
import { byteText, viewOf } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';
import { arrayFields, bytesOf, isNumberType, numberField, type Field } from '../table/binary-fields.js';
import { collectRecords, readRecords } from '../table/binary-rows.js';
import type { Table } from '../table/collector.js';

/** A type code, or named fields, each with a type and perhaps a shape. */
type Description = string | [name: string | string[], type: Description, shape?: number[]][];

interface Header {
  descr: Description;
  fortran_order: boolean;
  shape: number[];
}

const product = (shape: number[]): number => shape.reduce((a, b) => a * b, 1);
const isShape = (shape: unknown): shape is number[] =>
  Array.isArray(shape) && shape.every((length) => Number.isInteger(length) && length >= 0);

/**
 * In a plain array the first axis counts the points and the others are flattened.
 * With named fields, each record is a point.
 */
export async function readNpy(input: Input): Promise<Table> {
  const { descr, fortran_order: byColumn, shape } = await readHeader(input);
  if (product(shape) === 0 || shape.length === 0)
    throw badFile(`it holds no points: the array's shape is (${shape.join(', ')}).`);
  const item: Field[] = [];
  const itemBytes = addFields(input, item, descr, '', 0);
  if (itemBytes === 0) throw badFile('its records are empty.');
  input.bytes.expect(product(shape) * itemBytes, `the array of shape (${shape.join(', ')}) that its header announces`);

  const plain = typeof descr === 'string';
  if (plain && !item[0]?.type) throw badFile(`its type ${quote(descr)} is not a real number type.`);
  const rows = plain ? shape[0] : product(shape);
  const width = product(shape) / rows;
  const columns = plain ? arrayFields(width, item[0].type!, item[0].bigEndian) : item;
  if (!byColumn || shape.length === 1) return readRecords(input, { columns, unit: 'row' }, rows, width * itemBytes);

  checkLimit(rows * width, 'numbers', 'numbers');
  const data = await input.bytes.take(rows * width * itemBytes, `its ${counted(rows, 'row')}`);
  if (plain) columns.forEach((field, column) => (field.offset = fortranIndex(column, shape) * itemBytes));
  return collectRecords(
    input,
    { columns, unit: 'row', rows },
    data,
    (row) => (plain ? row : fortranIndex(row, shape)) * itemBytes,
  );
}

/** Where an item that is number `index` with the last axis running fastest lies when the first runs fastest. */
function fortranIndex(index: number, shape: number[]): number {
  let position = 0;
  for (let axis = shape.length - 1, rest = index; axis >= 0; rest = Math.floor(rest / shape[axis--]))
    position = position * shape[axis] + (rest % shape[axis]);
  return position;
}

async function readHeader({ bytes }: Input): Promise<Header> {
  const start = await bytes.take(8, 'the NumPy header');
  if (byteText(start.subarray(1, 6)) !== 'NUMPY') throw badFile('it does not start as a NumPy file does.');
  if (start[6] < 1 || start[6] > 3) throw badFile(`version ${start[6]} of the NumPy format is not known.`);
  const lengthField = viewOf(await bytes.take(start[6] === 1 ? 2 : 4, 'the NumPy header'));
  const length = start[6] === 1 ? lengthField.getUint16(0, true) : lengthField.getUint32(0, true);
  checkLimit(length, 'line', 'bytes in the header');
  const literal = new TextDecoder(start[6] === 3 ? 'utf-8' : 'latin1').decode(
    await bytes.take(length, 'the NumPy header'),
  );
  const header = parsePythonLiteral(literal) as Header | undefined;
  if (!isShape(header?.shape) || typeof header.fortran_order !== 'boolean')
    throw badFile(`its NumPy header is damaged: ${quote(literal.trim())}.`);
  return header;
}

/** Respells the literal as JSON, and gives undefined where that fails. */
function parsePythonLiteral(literal: string): unknown {
  const SPELLINGS: Record<string, string> = { '(': '[', ')': ']', True: 'true', False: 'false' };
  const json = literal.replace(
    /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[()]|True|False|(?<=\d)L|,(?=\s*[)\]}])/g,
    (token) =>
      /^['"]/.test(token) ? JSON.stringify(token.slice(1, -1).replace(/\\(.)/g, '$1')) : (SPELLINGS[token] ?? ''),
  );
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** Appends the fields of one item at `offset`, and gives the offset after it. */
function addFields(input: Input, fields: Field[], description: Description, name: string, offset: number): number {
  if (typeof description === 'string') return offset + addScalar(fields, description, name, offset);
  if (!Array.isArray(description) || !description.every(Array.isArray))
    throw badFile('its NumPy header gives no valid type.');
  let end = offset;
  for (const [title, type, shape] of description) {
    const path = [name, Array.isArray(title) ? title[1] : title].filter(Boolean).join('.');
    if (shape === undefined) end = addFields(input, fields, type, path, end);
    else if (!isShape(shape) || typeof type !== 'string')
      throw badFile(`its field ${quote(path)} is not an array of numbers.`);
    else {
      const first = fields.length;
      checkLimit(first + product(shape), 'columns', 'columns');
      input.bytes.expect(first + product(shape), `the field ${quote(path)}`);
      for (let i = 0; i < product(shape); i++) end += addScalar(fields, type, `${path}[${i}]`, end);
      for (const field of fields.slice(first)) field.list = path;
    }
  }
  return end;
}

/** Gives the scalar's size in bytes. */
function addScalar(fields: Field[], code: string, name: string, offset: number): number {
  const [, order, kind, digits] = /^([<>|=]?)([a-zA-Z])(\d*)(\[\w+\])?$/.exec(code) ?? [];
  if (kind === 'O')
    throw badFile('it holds pickled Python objects. Save it as numbers, as in array.astype("float32").');
  if (!digits) throw badFile(`its type ${quote(code)} is not known.`);
  const type = kind === 'b' ? 'u1' : kind + digits;
  const bigEndian = order === '>';
  if (isNumberType(type)) {
    fields.push(numberField(name, type, offset, bigEndian));
    return bytesOf(type);
  }
  const length = Number(digits);
  const untilNull = (text: string): string => text.split('\0', 1)[0];
  const readBytes = (view: DataView, at: number): string =>
    untilNull(new TextDecoder().decode(new Uint8Array(view.buffer, view.byteOffset + at, length)));
  const readUnicode = (view: DataView, at: number): string =>
    untilNull(
      Array.from({ length }, (_nothing, i) =>
        String.fromCodePoint(Math.min(0x10ffff, view.getUint32(at + 4 * i, !bigEndian))),
      ).join(''),
    );
  // Padding, dates and complex numbers take room but make no column.
  if (kind === 'S' || kind === 'U')
    fields.push({ name, offset, numeric: false, readText: kind === 'S' ? readBytes : readUnicode });
  return kind === 'U' ? 4 * length : length;
}
