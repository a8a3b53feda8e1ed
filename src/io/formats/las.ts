import { platform } from '#io-platform';
import { badFile, counted } from '../limits.js';
import { byteText, viewOf } from '../source/byte-reader.js';
import { checkSignal, type Input } from '../source/input.js';
import { BinaryRow, numberField, readRecords, type Field } from '../table/binary-rows.js';
import { Collector, type Table } from '../table/collector.js';
import type { Layout } from '../table/layout.js';

/** The least record size of each point format. */
const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const TIME_OFFSETS = [0, 20, 0, 20, 20, 20, 22, 22, 22, 22, 22];
const COLOUR_OFFSETS = [0, 0, 20, 28, 0, 28, 0, 30, 30, 0, 30];
const OLD_HEADER_BYTES = 227;
const NEW_HEADER_BYTES = 375;
const VARIABLE_CHUNKS = 0xffffffff;
const POINTS_BETWEEN_PAUSES = 200_000;

interface Header {
  headerBytes: number;
  dataOffset: number;
  count: number;
  recordBytes: number;
  compressed: boolean;
  layout: Layout & { columns: Field[] };
}

/** LAS 1.0 to 1.4 and LAZ. Coordinates are scaled and offset in float64. */
export async function readLas(input: Input): Promise<Table> {
  const header = parseHeader(await input.bytes.peek(NEW_HEADER_BYTES));
  if (header.count === 0) throw badFile('it holds no points.');
  if (header.compressed) return readLaz(input, header);
  await input.bytes.skip(header.dataOffset, 'the LAS header');
  return readRecords(input, header.layout, header.count, header.recordBytes);
}

function parseHeader(bytes: Uint8Array): Header {
  if (byteText(bytes.subarray(0, 4)) !== 'LASF') throw badFile('it does not start as a LAS file does.');
  const extended = bytes[25] >= 4;
  if (bytes.length < (extended ? NEW_HEADER_BYTES : OLD_HEADER_BYTES))
    throw badFile('it is cut short within the LAS header.');
  const view = viewOf(bytes);
  const [headerBytes, dataOffset, recordBytes] = [
    view.getUint16(94, true),
    view.getUint32(96, true),
    view.getUint16(105, true),
  ];
  // LAZ sets one of the top two bits.
  const format = bytes[104] & 0x3f;
  if (format >= RECORD_BYTES.length) throw badFile(`its LAS point format ${format} is not known.`);
  if (recordBytes < RECORD_BYTES[format] || dataOffset < OLD_HEADER_BYTES) throw badFile('its LAS header is damaged.');
  const count = (extended && Number(view.getBigUint64(247, true))) || view.getUint32(107, true);

  const columns = ['x', 'y', 'z'].map((name, axis): Field => {
    const [scale, shift] = [view.getFloat64(131 + 8 * axis, true), view.getFloat64(155 + 8 * axis, true)];
    return { ...numberField(name, 'i4', 4 * axis), convert: (stored) => stored * scale + shift };
  });
  columns.push(numberField('intensity', 'u2', 12));
  columns.push(
    format < 6
      ? { ...numberField('classification', 'u1', 15), convert: (stored) => stored & 31 }
      : numberField('classification', 'u1', 16),
  );
  if (TIME_OFFSETS[format]) columns.push(numberField('gps_time', 'f8', TIME_OFFSETS[format]));
  if (COLOUR_OFFSETS[format])
    columns.push(...['red', 'green', 'blue'].map((name, i) => numberField(name, 'u2', COLOUR_OFFSETS[format] + 2 * i)));
  return {
    headerBytes,
    dataOffset,
    count,
    recordBytes,
    compressed: bytes[104] > 0x3f,
    layout: { columns, unit: 'point', coordinates: [0, 1, 2] },
  };
}

async function readLaz(input: Input, header: Header): Promise<Table> {
  const { count, recordBytes, layout } = header;
  const file = await input.bytes.takeRest('a LAZ file');
  checkChunks(file, header);
  const collector = new Collector(layout, input);
  collector.checkRoomFor(count);
  // A module for each file: its memory never shrinks, and a damaged file may leave it in any state.
  const laz = await platform.loadLaz();
  const [fileAddress, pointAddress] = [laz._malloc(file.length), laz._malloc(recordBytes)];
  if (!fileAddress || !pointAddress) throw badFile('it is too large to decompress. Split it, or convert it to LAS.');
  laz.HEAPU8.set(file, fileAddress);
  const row = Object.assign(new BinaryRow(layout.columns), { start: pointAddress });
  const decoder = new laz.LASZip();
  const decoding = (step: () => void): void => {
    try {
      step();
    } catch {
      throw badFile(
        `its LAZ data is damaged, or of a kind that laz-perf does not read, at point ${collector.rows + 1}.`,
      );
    }
  };
  decoding(() => decoder.open(fileAddress, file.length));
  const nextPoint = (): void => decoder.getPoint(pointAddress);
  for (let heap; collector.rows < count; collector.add(row)) {
    decoding(nextPoint);
    // The module replaces its heap when it grows.
    if (heap !== laz.HEAPU8) row.view = viewOf((heap = laz.HEAPU8));
    if ((collector.rows + 1) % POINTS_BETWEEN_PAUSES > 0) continue;
    await new Promise((resolve) => setTimeout(resolve));
    checkSignal(input.options.signal);
  }
  return collector.finish();
}

/** The table of chunks stands at the end, so it shows a cut, and it bounds the number of points. */
function checkChunks(file: Uint8Array, { headerBytes, dataOffset, count }: Header): void {
  const view = viewOf(file);
  const offsetAt = (position: number): number =>
    position + 8 <= file.length ? Number(view.getBigInt64(position, true)) : Infinity;
  const table = offsetAt(dataOffset) === -1 ? offsetAt(file.length - 8) : offsetAt(dataOffset);
  if (table < dataOffset || table + 8 > file.length)
    throw badFile('it is cut short or damaged: the table of its LAZ chunks lies outside it.');
  const chunks = view.getUint32(table + 4, true);

  let chunkPoints = 0;
  for (let record = headerBytes; record + 54 + 16 <= dataOffset; record += 54 + view.getUint16(record + 20, true)) {
    if (byteText(file.subarray(record + 2, record + 16)) === 'laszip encoded')
      chunkPoints = view.getUint32(record + 54 + 12, true);
  }
  const fits = chunkPoints === VARIABLE_CHUNKS || count <= chunks * chunkPoints;
  if (!fits || chunks > table - dataOffset)
    throw badFile(`its LAZ chunks do not hold the ${counted(count, 'point')} that its header announces.`);
}
