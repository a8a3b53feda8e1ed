// A part of a scan as LAS: the original's header and records, with the counts and bounds brought up to date.
import { UflError } from '../../problem/errors.js';
import { joinBytes, viewOf } from '../source/byte-reader.js';
import { isCompressionRecord, LAS, RECORD_IDS, variableRecords } from '../scan/las-records.js';
import type { LasParts } from '../types.js';
import type { SiteFile } from './attributes.js';
import { rowsOfSites } from './look-up.js';
import type { Pieces } from './table.js';

const RECORDS_PER_PIECE = 1 << 14;

export function checkLasSource(file: SiteFile | undefined): LasParts {
  if (file?.rows?.las) return file.rows.las;
  throw new UflError(
    'invalid-option',
    '.las holds kept points of a scan, so it needs a LAS or LAZ file and --sites points.',
  );
}

/** The records of the facilities' sites, in the facilities' order. An existing facility has none. */
export function encodeLas(sites: Int32Array | undefined, file: SiteFile | undefined): Pieces {
  const las = checkLasSource(sites && file);
  const rows = rowsOfSites(sites!, file!).filter((row) => row >= 0);
  function* pieces(): Generator<Uint8Array<ArrayBuffer>> {
    const tail = variableRecords(las.tail, 0, true).filter((record) => !isCompressionRecord(record));
    yield headerFor(las, rows, tail.length, tail[0]?.id === RECORD_IDS.waveforms);
    for (let first = 0; first < rows.length; first += RECORDS_PER_PIECE)
      yield joinBytes(Array.from(rows.subarray(first, first + RECORDS_PER_PIECE), (row) => las.record(row))).slice();
    for (const { bytes } of tail) yield bytes.slice();
  }
  return pieces();
}

function headerFor(
  las: LasParts,
  rows: Int32Array,
  tailRecords: number,
  hasWaveforms: boolean,
): Uint8Array<ArrayBuffer> {
  const headerBytes = viewOf(las.head).getUint16(LAS.headerBytes, true);
  const records = variableRecords(las.head, headerBytes);
  const kept = records.filter((record) => !isCompressionRecord(record));
  const recordsEnd = records.reduce((end, { bytes }) => end + bytes.length, headerBytes);
  const parts = [las.head.subarray(0, headerBytes), ...kept.map(({ bytes }) => bytes), las.head.subarray(recordsEnd)];
  const head = joinBytes(parts).slice();
  const view = viewOf(head);
  const format = (head[LAS.pointFormat] &= 0x3f);
  const minor = head[LAS.minorVersion];
  view.setUint32(LAS.dataOffset, head.length, true);
  view.setUint32(LAS.recordCount, kept.length, true);

  const { byReturn, least, most } = summarise(las, rows, format);
  // The newer point formats leave the old counts at 0.
  const oldCount = (count: number): number => (format < 6 ? count : 0);
  view.setUint32(LAS.oldPointCount, oldCount(rows.length), true);
  for (let i = 0; i < 5; i++) view.setUint32(LAS.oldCountsByReturn + 4 * i, oldCount(byReturn[i + 1]), true);
  for (let axis = 0; axis < 3 && rows.length > 0; axis++) {
    const [scale, shift] = [LAS.scales, LAS.shifts].map((start) => view.getFloat64(start + 8 * axis, true));
    view.setFloat64(LAS.bounds + 16 * axis, most[axis] * scale + shift, true);
    view.setFloat64(LAS.bounds + 16 * axis + 8, least[axis] * scale + shift, true);
  }

  const tailStart = BigInt(head.length + rows.length * view.getUint16(LAS.pointBytes, true));
  if (minor >= 3 && headerBytes >= LAS.waveformStart + 8)
    view.setBigUint64(LAS.waveformStart, hasWaveforms ? tailStart : 0n, true);
  if (minor < 4) return head;
  view.setBigUint64(LAS.tailStart, tailRecords > 0 ? tailStart : 0n, true);
  view.setUint32(LAS.tailCount, tailRecords, true);
  view.setBigUint64(LAS.pointCount, BigInt(rows.length), true);
  for (let i = 0; i < 15; i++) view.setBigUint64(LAS.countsByReturn + 8 * i, BigInt(byReturn[i + 1]), true);
  return head;
}

/** The number of points for each return, and the range of the stored coordinates. */
function summarise(las: LasParts, rows: Int32Array, format: number): Record<'byReturn' | 'least' | 'most', number[]> {
  const byReturn = new Array<number>(16).fill(0);
  const [least, most] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (const row of rows) {
    const record = viewOf(las.record(row));
    byReturn[record.getUint8(14) & (format < 6 ? 7 : 15)]++;
    for (let axis = 0; axis < 3; axis++) {
      least[axis] = Math.min(least[axis], record.getInt32(4 * axis, true));
      most[axis] = Math.max(most[axis], record.getInt32(4 * axis, true));
    }
  }
  return { byReturn, least, most };
}
