// Files that name some nodes of a graph: its clients, its sites or its existing facilities.
import { readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { counted } from '../io/limits.js';
import { listNames } from '../io/table/column-names.js';
import { Cells } from '../io/text/cells.js';
import { messageOf, UflError } from '../problem/errors.js';
import { sourceName } from './input.js';
import { loadFurther, type ProblemFlags } from './problem.js';

/** Headers that name the node, the surest first. `--out-facilities` writes the first. */
const NODE_HEADERS = [/^site_name$/i, /^(node|vertex|osm)[ _]?(id|name)?$/i, /^(id|name|site|client)$/i];

export interface NodeList {
  /** By row. */
  nodes: Uint32Array;
  /** The numbers in the column that was asked for. */
  values?: Float64Array;
}

interface NamedColumn {
  header: string;
  cells: string[];
}

/** Gives a function that reads such a file, and with it one column of numbers. */
export function nodeListLoader(
  nodeNames: string[],
  flags: ProblemFlags,
): (path: string, column?: string) => Promise<NodeList> {
  const nodeOf = new Map(nodeNames.map((name, node) => [name, node]));
  return async (path, column) => {
    const isPlainText = column === undefined && /^-$|\.(csv|tsv|txt)$|(^|[\\/])[^.]*$/i.test(path);
    const { columns, values } = isPlainText
      ? { columns: await readCells(path, nodeOf), values: undefined }
      : await readTable(path, column, flags);
    const { cells } = chooseNames(path, columns, nodeOf, flags.siteColumns?.[0]);
    const unknown = cells.filter((name) => !nodeOf.has(name));
    if (unknown.length > 0)
      throw refuse(path, `names ${counted(unknown.length, 'node')} that no edge has: ${listNames(unknown, 5)}`);
    return { nodes: Uint32Array.from(cells, (name) => nodeOf.get(name)!), values };
  };
}

const refuse = (path: string, reason: string): UflError =>
  new UflError('invalid-file', `${sourceName(path)} ${reason}.`);

async function readTable(
  path: string,
  column: string | undefined,
  flags: ProblemFlags,
): Promise<{ columns: NamedColumn[]; values?: Float64Array }> {
  const wanted = {
    columns: column === undefined ? undefined : [column],
    keepRows: 'all',
    metric: 'euclidean',
  } as const;
  const { points, rows } = await loadFurther(path, { ...flags, skipInvalid: false }, wanted);
  const all = Array.from({ length: points.data.length / points.dimensions }, (_unset, row) => rows!.at(row));
  const columns = rows!.columns
    .map(({ name }, i) => ({ header: name, cells: all.map((row) => String(row[i] ?? '').trim()) }))
    .filter(({ header }) => header !== column);
  return { columns, values: column === undefined ? undefined : Float64Array.from(points.data) };
}

/**
 * A list of names holds no number, which the readers of points need. Its first line is a header unless it names a node.
 */
async function readCells(path: string, nodeOf: Map<string, number>): Promise<NamedColumn[]> {
  const content = await (path === '-' ? text(process.stdin) : readFile(path, 'utf8')).catch((error) => {
    throw refuse(path, `cannot be read (${messageOf(error)})`);
  });
  const lines = content.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
  if (lines.length === 0) return [];
  const splitter = new Cells(['\t', ';'].find((delimiter) => lines[0].includes(delimiter)) ?? ',', '.');
  const rows = lines.map((line) => (splitter.split(line.trim()) ? splitter.texts() : [line]));
  const headers = rows[0].some((cell) => nodeOf.has(cell)) ? rows[0].map(() => '') : rows.shift()!;
  return headers.map((header, i) => ({ header, cells: rows.map((row) => row[i] ?? '') }));
}

/** The column whose header says that it names nodes, or else the one with the most such names. */
function chooseNames(path: string, columns: NamedColumn[], nodeOf: Map<string, number>, given?: string): NamedColumn {
  const named = columns.find(({ header }) => header === given);
  if (named) return named;
  const scoreOf = ({ header, cells }: NamedColumn): number => {
    const rank = NODE_HEADERS.findIndex((pattern) => pattern.test(header));
    const known = cells.filter((name) => nodeOf.has(name)).length;
    // A column that is called `node` must be right, and is not passed over for one that fits by chance.
    return known === 0 ? 0 : known + (rank < 0 ? 0 : cells.length * (NODE_HEADERS.length - rank));
  };
  const scores = columns.map(scoreOf);
  const best = Math.max(0, ...scores);
  if (best === 0) throw refuse(path, 'has no column with names of nodes of the graph');
  return columns[scores.indexOf(best)];
}
