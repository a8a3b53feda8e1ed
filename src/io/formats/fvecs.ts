import { badFile, counted, grouped } from '../limits.js';
import { viewOf } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';
import { CHUNK_BYTES } from '../source/source.js';
import { arrayFields, BinaryRow, bytesOf } from '../table/binary-fields.js';
import { Collector, type Table } from '../table/collector.js';

/** Each vector is its length as an int32, then its numbers: float32, or int32 in `.ivecs` and bytes in `.bvecs`. */
export async function readFvecs(input: Input): Promise<Table> {
  const { bytes, extension } = input;
  const type = extension === 'bvecs' ? 'u1' : extension === 'ivecs' ? 'i4' : 'f4';
  const start = await bytes.peek(4);
  const width = start.length === 4 ? viewOf(start).getInt32(0, true) : 0;
  if (width < 1) throw badFile('it does not start with the length of a vector.');
  const recordBytes = 4 + width * bytesOf(type);
  const what = `a vector of ${counted(width, 'number')}`;
  bytes.expect(recordBytes, what);
  if (bytes.size !== undefined && bytes.size % recordBytes !== 0) {
    throw badFile(
      `it is cut short or ragged: its ${grouped(bytes.size)} bytes are no multiple of the ${grouped(recordBytes)} of ${what}.`,
    );
  }

  const columns = arrayFields(width, type, false, 4);
  const collector = new Collector({ columns, unit: 'row', rows: bytes.size && bytes.size / recordBytes }, input);
  const row = new BinaryRow(columns);
  for (let length; (length = (await bytes.peek(Math.ceil(CHUNK_BYTES / recordBytes) * recordBytes)).length) > 0;) {
    row.view = viewOf(await bytes.take(Math.ceil(length / recordBytes) * recordBytes, what));
    for (row.start = 0; row.start < length; row.start += recordBytes) {
      const stated = row.view.getInt32(row.start, true);
      if (stated !== width)
        throw badFile(`row ${collector.rows + 1} has length ${stated}, but the first has ${width}.`);
      collector.add(row);
    }
  }
  return collector.finish();
}
