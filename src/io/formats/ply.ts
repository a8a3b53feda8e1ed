import { quote } from '../../problem/errors.js';
import { badFile, parseCount } from '../limits.js';
import { viewOf } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';
import { BinaryRow, bytesOf, numberField, type NumberType } from '../table/binary-fields.js';
import { readRecords } from '../table/binary-rows.js';
import type { Table } from '../table/collector.js';
import { readTextHeader, readTextPoints } from '../text/cloud-text.js';

interface Element {
  name: string;
  count: number;
  /** A list has the type of its length too. */
  properties: { name: string; type: NumberType; lengthType?: NumberType }[];
}

const TYPES = new Map<string, NumberType>(
  Object.entries({
    char: 'i1',
    uchar: 'u1',
    short: 'i2',
    ushort: 'u2',
    int: 'i4',
    uint: 'u4',
    float: 'f4',
    double: 'f8',
    int8: 'i1',
    uint8: 'u1',
    int16: 'i2',
    uint16: 'u2',
    int32: 'i4',
    uint32: 'u4',
    int64: 'i8',
    uint64: 'u8',
    float32: 'f4',
    float64: 'f8',
  } as const),
);

/** The vertices of a PLY file, in text or either byte order. */
export async function readPly(input: Input): Promise<Table> {
  const { entries, body } = await readTextHeader(input, 'end_header');
  const format = entries.find(([word]) => word === 'format')?.[1];
  if (format !== 'ascii' && format !== 'binary_little_endian' && format !== 'binary_big_endian')
    throw badFile(`its PLY format ${quote(format ?? '')} is not known.`);
  const elements = parseElements(entries);
  const vertices = elements.find(({ name }) => name === 'vertex');
  if (!vertices?.count || vertices.properties.length === 0)
    throw badFile('it holds no points: its header announces no vertex.');
  if (vertices.properties.some(({ name }) => name === 'packed_position'))
    throw badFile('it is a compressed Gaussian splat, whose positions are packed into bits. Export it as plain PLY.');
  const earlier = elements.slice(0, elements.indexOf(vertices));
  const bigEndian = format === 'binary_big_endian';

  const list = vertices.properties.findIndex(({ lengthType }) => lengthType);
  if (list >= 0 && format !== 'ascii')
    throw badFile(
      `its vertices have the list ${quote(vertices.properties[list].name)}, which is read from text PLY only.`,
    );
  let recordBytes = 0;
  const columns = vertices.properties.slice(0, list < 0 ? undefined : list).map(({ name, type }) => {
    recordBytes += bytesOf(type);
    return numberField(name, type, recordBytes - bytesOf(type), bigEndian);
  });
  if (format === 'ascii') {
    const lines = body();
    for (const { count } of earlier) await lines.skip(count);
    return readTextPoints(input, lines, { columns }, vertices.count, list >= 0);
  }
  for (const element of earlier) await skipElement(input, element, bigEndian);
  return readRecords(input, { columns, unit: 'point' }, vertices.count, recordBytes);
}

function parseElements(entries: string[][]): Element[] {
  const typeOf = (name = ''): NumberType => {
    if (!TYPES.has(name)) throw badFile(`its PLY type ${quote(name)} is not known.`);
    return TYPES.get(name)!;
  };
  const elements: Element[] = [];
  for (const [word, ...rest] of entries) {
    if (word === 'element')
      elements.push({ name: rest[0], count: parseCount(rest[1], `count of ${quote(rest[0])}`), properties: [] });
    if (word !== 'property') continue;
    const [lengthType, type, name = ''] =
      rest[0] === 'list' ? [typeOf(rest[1]), typeOf(rest[2]), rest[3]] : [undefined, typeOf(rest[0]), rest[1]];
    elements.at(-1)?.properties.push({ name, type, lengthType });
  }
  return elements;
}

async function skipElement({ bytes }: Input, { name, count, properties }: Element, bigEndian: boolean): Promise<void> {
  const what = `the element ${quote(name)}`;
  const leastBytes = count * properties.reduce((sum, { type, lengthType }) => sum + bytesOf(lengthType ?? type), 0);
  if (properties.every(({ lengthType }) => !lengthType)) return bytes.skip(leastBytes, what);
  bytes.expect(leastBytes, what);
  const lengths = new BinaryRow(
    properties.map(({ type, lengthType }) => numberField('', lengthType ?? type, 0, bigEndian)),
  );
  for (let item = 0; item < count; item++) {
    for (const [i, { type, lengthType }] of properties.entries()) {
      lengths.view = viewOf(await bytes.take(bytesOf(lengthType ?? type), what));
      if (lengthType) await bytes.skip(lengths.number(i) * bytesOf(type), what);
    }
  }
}
