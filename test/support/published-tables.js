// The published cost tables as calls of solveMatrix.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { TABLE_FAMILIES } from '../../bench/published/tables.js';
import { sharedPath } from './shared-data.js';

/** `{ input, options, value }` for the file whose name starts with `name`. */
export async function publishedTable(name) {
  const rows = JSON.parse(readFileSync(sharedPath('published/values.json'), 'utf8'));
  const row = rows.find(({ file }) => file.includes(`/${name}.`));
  const bytes = readFileSync(sharedPath(`published/${row.file}`));
  const text = (row.file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
  return { ...(await TABLE_FAMILIES[row.family](row, text)), value: row.value };
}
