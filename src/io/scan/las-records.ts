// The layout of a LAS header, and the variable records that stand before and after the points.
import { crsOfWkt } from '../geo/crs.js';
import { byteText, viewOf } from '../source/byte-reader.js';

/** Where the header's fields start. Those from `waveformStart` on came with versions 1.3 and 1.4. */
export const LAS = {
  minorVersion: 25,
  headerBytes: 94,
  dataOffset: 96,
  recordCount: 100,
  pointFormat: 104,
  pointBytes: 105,
  oldPointCount: 107,
  oldCountsByReturn: 111,
  scales: 131,
  shifts: 155,
  bounds: 179,
  waveformStart: 227,
  tailStart: 235,
  tailCount: 243,
  pointCount: 247,
  countsByReturn: 255,
};

export const RECORD_IDS = { wkt: 2112, geoKeys: 34735, extraBytes: 4, waveforms: 65535 };
const GEO_KEYS = { model: 1024, geographic: 2048, projected: 3072 };
const USER_DEFINED = 32767;

export interface VariableRecord {
  user: string;
  id: number;
  /** With its own header. */
  bytes: Uint8Array;
  content: Uint8Array;
}

/** The whole records from `start` on. Those after the points are `extended`, with a longer field for their length. */
export function variableRecords(file: Uint8Array, start: number, extended = false): VariableRecord[] {
  const view = viewOf(file);
  const headerBytes = extended ? 60 : 54;
  const count = extended ? Infinity : view.getUint32(LAS.recordCount, true);
  const records = [];
  for (let at = start; records.length < count && at + headerBytes <= file.length;) {
    const end =
      at + headerBytes + (extended ? Number(view.getBigUint64(at + 20, true)) : view.getUint16(at + 20, true));
    const user = byteText(file.subarray(at + 2, at + 18)).split('\0')[0];
    if (end > file.length || (extended && user === '')) break;
    const id = view.getUint16(at + 18, true);
    records.push({ user, id, bytes: file.subarray(at, end), content: file.subarray(at + headerBytes, end) });
    at = end;
  }
  return records;
}

/** Such a record describes the compressed points, or an index of them, and would be wrong for other points. */
export const isCompressionRecord = ({ user }: VariableRecord): boolean => /^(laszip encoded|copc|LAStools)$/.test(user);

export function crsOfRecords(records: VariableRecord[]): string | undefined {
  const find = (wanted: number): Uint8Array | undefined =>
    records.find(({ user, id }) => user === 'LASF_Projection' && id === wanted)?.content;
  const wkt = crsOfWkt(byteText(find(RECORD_IDS.wkt) ?? new Uint8Array(0)));
  const directory = find(RECORD_IDS.geoKeys);
  if (wkt || !directory) return wkt;

  // GeoTIFF's directory has four numbers for each key, of which the first is the key and the last its value.
  const view = viewOf(directory);
  const keys = new Map<number, number>();
  for (let at = 8; at + 8 <= directory.length; at += 8)
    keys.set(view.getUint16(at, true), view.getUint16(at + 6, true));
  const isProjected = keys.get(GEO_KEYS.model) === 1 || keys.has(GEO_KEYS.projected);
  const code = keys.get(isProjected ? GEO_KEYS.projected : GEO_KEYS.geographic);
  return code && code < USER_DEFINED ? `EPSG:${code}` : undefined;
}
