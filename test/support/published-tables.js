// The published cost tables as calls of solveMatrix.
import { pose, publishedRows } from '../../bench/published/index.js';

/** `{ input, options, value }` for the file of that name, without its endings. */
export async function publishedTable(name) {
  const row = publishedRows().find(({ file }) => file.includes(`/${name}.`));
  return { ...(await pose(row)), value: row.value };
}
