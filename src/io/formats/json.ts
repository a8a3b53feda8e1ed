import { JSONParser } from '@streamparser/json';
import { messageOf, UflError } from '../../problem/errors.js';
import { badFile, checkLimit } from '../limits.js';
import type { Input } from '../source/input.js';
import type { Table } from '../table/collector.js';
import { listNames } from '../table/column-names.js';
import { JsonRows } from '../table/json-rows.js';
import { isObject } from '../table/values.js';
import { decodeText, LEGACY_NOTE, Lines } from '../text/lines.js';

const HEAD_CHARACTERS = 1 << 16;

/** One JSON value a line. */
export async function readJsonLines(input: Input): Promise<Table> {
  const rows = new JsonRows(input, 'line');
  const lines = new Lines(input);
  await lines.forEach((line) => {
    // GeoJSON sequences start each line with a record separator.
    const text = (line.startsWith('\x1e') ? line.slice(1) : line).trim();
    if (text === '' || /^(#|\/\/)/.test(text)) return;
    let record: unknown = null;
    try {
      record = JSON.parse(text);
    } catch (error) {
      if (!input.options.skipInvalid)
        throw badFile(`${syntaxFault(lines.number, error, input)} --skip-invalid drops such rows.`);
    }
    rows.add(record, lines.number);
  });
  return rows.finish();
}

/** An array of rows and a GeoJSON FeatureCollection are streamed. Any other object is read whole. */
export async function readJson(input: Input): Promise<Table> {
  const pieces = decodeText(input);
  let head = '';
  for (let next; head.length < HEAD_CHARACTERS && !(next = await pieces.next()).done;) head += next.value;
  const isArray = head.trimStart().startsWith('[');
  const streamed =
    isArray ||
    (/"features"\s*:\s*\[\s*\{\s*"(type|id|geometry|properties)"/.test(head) && /"Feature(Collection)?"/.test(head));

  const rows = new JsonRows(input, 'row');
  const parser = new JSONParser({
    paths: isArray ? ['$.*'] : streamed ? ['$.features.*', '$.crs'] : ['$'],
    keepStack: !streamed,
  });
  parser.onValue = ({ value, key }) => {
    if (!streamed) addDocument(rows, value);
    else if (key === 'crs') rows.crs = crsName(value);
    else rows.add(value);
  };
  let line = 1;
  let characters = 0;
  const feed = (text: string): void => {
    if (!streamed)
      checkLimit(
        (characters += text.length),
        'jsonObject',
        'characters in a JSON object (an array of rows or JSON Lines may be longer)',
      );
    // Line by line, so that a message can name the place.
    for (const part of text.split(/(?<=\n)/)) {
      parser.write(part);
      if (part.endsWith('\n')) line++;
    }
  };
  try {
    feed(head);
    for await (const piece of pieces) feed(piece);
  } catch (error) {
    if (error instanceof UflError) throw error;
    throw badFile(syntaxFault(line, error, input));
  }
  if (!parser.isEnded)
    throw badFile(`it is cut short or is no JSON array or object: it ends in line ${line}, before the last bracket.`);
  return rows.finish();
}

function syntaxFault(line: number, error: unknown, { notes }: Input): string {
  const cause = messageOf(error).replace(/( at (chunk )?position| in state| is not valid JSON).*/s, '');
  // Python writes these unless it is told not to.
  const advice = /^Unexpected (token )?["'][NI]["']/.test(cause)
    ? ' JSON has no NaN or Infinity: write null.'
    : notes.includes(LEGACY_NOTE)
      ? ` ${LEGACY_NOTE}`
      : '';
  return `line ${line} is not valid JSON: ${cause}.${advice}`;
}

function crsName(crs: unknown): string | undefined {
  return isObject(crs) && isObject(crs.properties)
    ? String(crs.properties.name ?? `EPSG:${crs.properties.code}`)
    : undefined;
}

function addDocument(rows: JsonRows, document: unknown): void {
  if (!isObject(document)) throw badFile('it holds one JSON value, not an array or an object of points.');
  rows.crs = crsName(document.crs);
  for (const record of recordsOf(document)) rows.add(record);
}

function* recordsOf(document: Record<string, unknown>): Generator<unknown> {
  const { data, dimensions, columns } = document;
  const arrays = Object.entries(document).filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const tables = arrays.filter(([, array]) => typeof array[0] === 'object' && array[0] !== null);
  const members = Object.values(document);
  if (typeof document.type === 'string' && ('coordinates' in document || 'geometry' in document)) yield document;
  else if (Array.isArray(data) && tables.length === 0 && Number.isInteger(dimensions) && Number(dimensions) > 0) {
    for (let start = 0; start < data.length; start += Number(dimensions))
      yield data.slice(start, start + Number(dimensions));
  } else if (tables.length === 1) {
    // pandas' "split" layout keeps the names beside the rows.
    if (Array.isArray(columns) && Array.isArray(tables[0][1][0]) && columns.every((name) => typeof name === 'string'))
      yield columns;
    yield* tables[0][1];
  } else if (tables.length > 1) {
    const chosen = tables.find(([name]) => name === 'points' || name === 'features');
    if (!chosen)
      throw badFile(
        `it has several arrays of rows: ${listNames(tables.map(([name]) => name))}. Keep one, or call it "points".`,
      );
    yield* chosen[1];
  } else if (arrays.length > 0) {
    const length = arrays.reduce((longest, [, array]) => Math.max(longest, array.length), 0);
    for (let row = 0; row < length; row++) yield Object.fromEntries(arrays.map(([name, array]) => [name, array[row]]));
  } else if (members.length > 0 && members.every(isObject)) {
    // pandas' default layout has an object for each column, keyed by row number. Otherwise each member is a named row.
    const keys = Object.keys(members[0]);
    if (!keys.every((key) => /^\d+$/.test(key)))
      for (const [id, row] of Object.entries(document)) yield { id, ...(row as object) };
    else
      for (const key of keys)
        yield Object.fromEntries(Object.keys(document).map((name, column) => [name, members[column][key]]));
  } else yield document;
}
