// The columns of a LAS point.
import { byteText, viewOf } from '../source/byte-reader.js';
import { bytesOf, numberField, type Field, type NumberType } from '../table/binary-fields.js';
import { LAS, RECORD_IDS, type VariableRecord } from './las-records.js';

/** The least record size of each point format. */
export const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const TIME_OFFSETS = [0, 20, 0, 20, 20, 20, 22, 22, 22, 22, 22];
const COLOUR_OFFSETS = [0, 0, 20, 28, 0, 28, 0, 30, 30, 0, 30];
const EXTRA_TYPES: NumberType[] = ['u1', 'i1', 'u2', 'i2', 'u4', 'i4', 'u8', 'i8', 'f4', 'f8'];
const EXTRA_DESCRIPTION_BYTES = 192;

const bitsField = (name: string, offset: number, shift: number, bits: number): Field => ({
  ...numberField(name, 'u1', offset),
  convert: (stored) => (stored >> shift) & (2 ** bits - 1),
});

const scaled = (field: Field, scale: number, shift: number): Field => ({
  ...field,
  narrow: false,
  scaled: { scale, shift },
  convert: (stored) => stored * scale + shift,
});

export function lasFields(head: Uint8Array, format: number, records: VariableRecord[]): Field[] {
  const view = viewOf(head);
  const fields = ['x', 'y', 'z'].map((name, axis) => {
    const [scale, shift] = [LAS.scales, LAS.shifts].map((start) => view.getFloat64(start + 8 * axis, true));
    return scaled(numberField(name, 'i4', 4 * axis), scale, shift);
  });
  const isOld = format < 6;
  fields.push(numberField('intensity', 'u2', 12));
  fields.push(isOld ? bitsField('classification', 15, 0, 5) : numberField('classification', 'u1', 16));
  if (TIME_OFFSETS[format]) fields.push(numberField('gps_time', 'f8', TIME_OFFSETS[format]));
  if (COLOUR_OFFSETS[format])
    fields.push(...['red', 'green', 'blue'].map((name, i) => numberField(name, 'u2', COLOUR_OFFSETS[format] + 2 * i)));
  const returnBits = isOld ? 3 : 4;
  fields.push(
    bitsField('return_number', 14, 0, returnBits),
    bitsField('number_of_returns', 14, returnBits, returnBits),
    isOld ? numberField('scan_angle', 'i1', 16) : scaled(numberField('scan_angle', 'i2', 18), 0.006, 0),
    numberField('user_data', 'u1', 17),
    numberField('point_source', 'u2', isOld ? 18 : 20),
  );
  if (format === 8 || format === 10) fields.push(numberField('infrared', 'u2', 36));
  const recordBytes = view.getUint16(LAS.pointBytes, true);
  const taken = new Set(fields.map(({ name }) => name));
  const extra = extraFields(records, RECORD_BYTES[format]);
  return [
    ...fields,
    ...extra.filter(
      ({ name, offset, type }) => offset + bytesOf(type!) <= recordBytes && !taken.has(name.toLowerCase()),
    ),
  ];
}

/** The single numbers that a file adds to each record, as its "extra bytes" record describes them. */
function extraFields(records: VariableRecord[], start: number): Field[] {
  const content = records.find(({ user, id }) => user === 'LASF_Spec' && id === RECORD_IDS.extraBytes)?.content;
  const fields = [];
  for (
    let at = 0, offset = start;
    content && at + EXTRA_DESCRIPTION_BYTES <= content.length;
    at += EXTRA_DESCRIPTION_BYTES
  ) {
    const [code, flags] = content.subarray(at + 2, at + 4);
    const type = EXTRA_TYPES[(code - 1) % EXTRA_TYPES.length];
    if (code >= 1 && code <= EXTRA_TYPES.length) {
      const field = numberField(byteText(content.subarray(at + 4, at + 36)).split('\0')[0], type, offset);
      const scale = flags & 8 ? viewOf(content).getFloat64(at + 112, true) : 1;
      const shift = flags & 16 ? viewOf(content).getFloat64(at + 136, true) : 0;
      fields.push(scale === 1 && shift === 0 ? field : scaled(field, scale, shift));
    }
    // Code 0 is padding of `flags` bytes, and the codes above 10 are pairs and triples.
    offset += code === 0 ? flags : bytesOf(type) * Math.ceil(code / EXTRA_TYPES.length);
  }
  return fields;
}
