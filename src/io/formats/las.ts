import { platform } from '#io-platform';
import { badFile, checkLimit, counted } from '../limits.js';
import { lasFields, RECORD_BYTES } from '../scan/las-fields.js';
import { crsOfRecords, LAS, variableRecords, type VariableRecord } from '../scan/las-records.js';
import { byteText, viewOf } from '../source/byte-reader.js';
import { checkSignal, type Input } from '../source/input.js';
import { BinaryRow, type Field } from '../table/binary-fields.js';
import { readRecords } from '../table/binary-rows.js';
import { Collector, type Table } from '../table/collector.js';
import { KeptBytes } from '../table/kept-bytes.js';
import type { Layout } from '../table/layout.js';

const OLD_HEADER_BYTES = 227;
const NEW_HEADER_BYTES = 375;
const VARIABLE_CHUNKS = 0xffffffff;
const POINTS_BETWEEN_PAUSES = 200_000;
/** Enough of the records after the points to find a coordinate system, where waveforms may follow. */
const TAIL_BYTES_TO_SEARCH = 1 << 20;

interface Header {
  headerBytes: number;
  dataOffset: number;
  format: number;
  count: number;
  recordBytes: number;
  compressed: boolean;
  /** Where the extended records start, or 0. */
  tailStart: number;
}

type LasLayout = Layout & { columns: Field[] };

/** LAS 1.0 to 1.4 and LAZ. Coordinates are scaled and offset in float64. */
export async function readLas(input: Input): Promise<Table> {
  const { bytes } = input;
  const header = parseHeader(await bytes.peek(NEW_HEADER_BYTES));
  const { count, dataOffset, recordBytes, tailStart } = header;
  if (count === 0) throw badFile('it holds no points.');
  checkLimit(dataOffset, 'line', 'bytes in the header');
  const packed = header.compressed ? await bytes.takeRest('a LAZ file') : undefined;
  const head = (packed?.subarray(0, dataOffset) ?? (await bytes.take(dataOffset, 'the LAS header'))).slice();
  const records = variableRecords(head, header.headerBytes);
  if (packed) checkChunks(packed, header, records);
  let tail = tailStart === 0 ? new Uint8Array(0) : (packed?.slice(tailStart) ?? (await sliceTail(input, tailStart)));
  const described = [...records, ...variableRecords(tail ?? new Uint8Array(0), 0, true)];

  const crs = crsOfRecords(described);
  const columns = lasFields(head, header.format, described).map((field, i) => (i < 3 ? { ...field, crs } : field));
  let kept: KeptBytes | undefined;
  const keeper: Layout['keeper'] = (plan) => (kept = new KeptBytes(columns, recordBytes, plan));
  const layout: LasLayout = { columns, unit: 'point', coordinates: [0, 1, 2], keeper };
  const table = await (packed
    ? readLaz(input, packed, header, layout)
    : readRecords(input, layout, count, recordBytes));
  if (!kept) return table;
  if (!tail) {
    await bytes.skip(Math.max(0, tailStart - bytes.position), 'the records after the points');
    tail = await bytes.takeRest('the records after the points');
  }
  kept.las = { head, tail, record: kept.record.bind(kept) };
  return table;
}

/** Undefined for a stream, which reaches its tail only after the points. */
async function sliceTail({ bytes, slice, options }: Input, start: number): Promise<Uint8Array | undefined> {
  if (!slice) return undefined;
  const length = Math.min(bytes.size! - start, options.keepRows ? Infinity : TAIL_BYTES_TO_SEARCH);
  checkLimit(length, 'wholeFile', 'bytes in the records after the points');
  return new Uint8Array(length > 0 ? await slice(start, start + length) : new ArrayBuffer(0));
}

function parseHeader(bytes: Uint8Array): Header {
  if (byteText(bytes.subarray(0, 4)) !== 'LASF') throw badFile('it does not start as a LAS file does.');
  const extended = bytes[LAS.minorVersion] >= 4;
  const leastBytes = extended ? NEW_HEADER_BYTES : OLD_HEADER_BYTES;
  if (bytes.length < leastBytes) throw badFile('it is cut short within the LAS header.');
  const view = viewOf(bytes);
  const headerBytes = view.getUint16(LAS.headerBytes, true);
  const dataOffset = view.getUint32(LAS.dataOffset, true);
  const recordBytes = view.getUint16(LAS.pointBytes, true);
  // LAZ sets one of the top two bits.
  const format = bytes[LAS.pointFormat] & 0x3f;
  if (format >= RECORD_BYTES.length) throw badFile(`its LAS point format ${format} is not known.`);
  if (recordBytes < RECORD_BYTES[format] || dataOffset < OLD_HEADER_BYTES) throw badFile('its LAS header is damaged.');
  const long = (offset: number): number => Number(view.getBigUint64(offset, true));
  const count = (extended && long(LAS.pointCount)) || view.getUint32(LAS.oldPointCount, true);
  const hasWaveformField =
    bytes[LAS.minorVersion] === 3 && Math.min(headerBytes, bytes.length) >= LAS.waveformStart + 8;
  const tailStart = extended ? long(LAS.tailStart) : hasWaveformField ? long(LAS.waveformStart) : 0;
  return { headerBytes, dataOffset, format, count, recordBytes, compressed: bytes[LAS.pointFormat] > 0x3f, tailStart };
}

async function readLaz(
  input: Input,
  file: Uint8Array,
  { count, recordBytes }: Header,
  layout: LasLayout,
): Promise<Table> {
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
function checkChunks(file: Uint8Array, { dataOffset, count }: Header, records: VariableRecord[]): void {
  const view = viewOf(file);
  const offsetAt = (position: number): number =>
    position + 8 <= file.length ? Number(view.getBigInt64(position, true)) : Infinity;
  const table = offsetAt(dataOffset) === -1 ? offsetAt(file.length - 8) : offsetAt(dataOffset);
  if (table < dataOffset || table + 8 > file.length)
    throw badFile('it is cut short or damaged: the table of its LAZ chunks lies outside it.');
  const chunks = view.getUint32(table + 4, true);

  const settings = records.find(({ user, content }) => user === 'laszip encoded' && content.length >= 16)?.content;
  const chunkPoints = settings ? viewOf(settings).getUint32(12, true) : 0;
  const fits = chunkPoints === VARIABLE_CHUNKS || count <= chunks * chunkPoints;
  if (!fits || chunks > table - dataOffset)
    throw badFile(`its LAZ chunks do not hold the ${counted(count, 'point')} that its header announces.`);
}
