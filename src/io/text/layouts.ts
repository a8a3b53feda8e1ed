// Tells the formats that are plain numbers and words from a table, by the shape of their first lines.
import type { Input } from '../source/input.js';
import { isKnownName } from '../table/column-names.js';
import type { InputFormat } from '../types.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const SAMPLE_LINES = 50;
/** A name and up to three numbers is more often a list of places. */
const FEWEST_WORD_DIMENSIONS = 4;

const wordsOf = (line: string): string[] => line.split(/[ \t]+/);
const isNumber = (word: string): boolean => NUMBER.test(word);

/** `lines` are trimmed and not empty. Unless they are the `whole` file, the last may be cut. */
export function layoutOfText(lines: string[], whole: boolean, input: Input): InputFormat | undefined {
  const complete = whole || lines.length < 2 ? lines : lines.slice(0, -1);
  const { delimiter, header } = input.options;
  if (isOrLibrary(lines, input.purpose)) return 'orlib';
  if (complete.length === 0 || delimiter !== undefined || header !== undefined) return undefined;
  if (/^FILE:/.test(lines[0]) && /^\d+\s+\d+(\s+0)?$/.test(lines[1] ?? '')) return 'ufllib';
  if (isPmed(complete, whole, input)) return 'pmed';
  if (isMesh(complete, input)) return 'obj';
  return input.purpose === 'points' && isWordVectors(complete.slice(0, SAMPLE_LINES), input) ? 'word2vec' : undefined;
}

/** Two counts, that many pairs of capacity and price, and then a line of another length. */
function isOrLibrary(lines: string[], purpose: Input['purpose']): boolean {
  const sites = Number(/^(\d+)\s+\d+$/.exec(lines[0])?.[1]);
  const widths = lines.slice(1, sites + 3).map((line) => line.split(/\s+/).length);
  if (!(widths.length > sites) || widths.slice(0, sites).some((width) => width !== 2)) return false;
  return purpose === 'costs' ? widths[sites] !== 2 : widths[sites] === 1 && widths[sites + 1] > 2;
}

/** Three counts, of nodes, edges and facilities, and then that many edges between such nodes. */
function isPmed([first, ...edges]: string[], whole: boolean, { purpose, options }: Input): boolean {
  const [nodes, count, k] = /^(\d+)\s+(\d+)\s+(\d+)$/.exec(first)?.slice(1).map(Number) ?? [];
  if (!(k >= 1 && k <= nodes && count >= nodes - 1) || options.columns || options.pairs) return false;
  // A long run of edges that stops early is a graph that was cut, which its reader reports.
  const mayStopEarly = !whole || (purpose === 'costs' && edges.length >= SAMPLE_LINES);
  if (edges.length > count || (edges.length < count && !mayStopEarly)) return false;
  // Points of three whole numbers may fit by chance, so they need more lines to be refused as a graph.
  if (purpose === 'points' && (!whole || count < SAMPLE_LINES)) return false;
  const isNode = (word: string): boolean => /^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= nodes;
  const uncut = edges.length < count ? edges.slice(0, -1) : edges;
  return uncut
    .map(wordsOf)
    .every((words) => words.length === 3 && words.slice(0, 2).every(isNode) && isNumber(words[2]));
}

function isMesh(lines: string[], { extension }: Input): boolean {
  const isStatement = (line: string): boolean => /^(v[tnp]?|[fglops]|mtllib|usemtl)(\s|$)/.test(line);
  return extension === 'obj' || (lines.every(isStatement) && lines.filter((line) => /^v\s/.test(line)).length > 1);
}

/** A word and as many numbers on each line, parted by single blanks, perhaps under the counts of both. */
function isWordVectors(lines: string[], { extension, options }: Input): boolean {
  if (/^(csv|tsv|xyz|pts)$/.test(extension) || options.decimal === ',' || options.skipLines) return false;
  const announced = /^\d+ (\d+)$/.exec(lines[0])?.[1];
  const rows = lines.slice(announced ? 1 : 0).map((line) => line.split(' '));
  const dimensions = Number(announced ?? rows[0].length - 1);
  const fits = (words: string[]): boolean => words.length === dimensions + 1 && words.slice(1).every(isNumber);
  if (dimensions < 2 || rows.length === 0 || !fits(rows[0]) || 10 * rows.filter(fits).length < 9 * rows.length)
    return false;
  if (2 * rows.filter(([word]) => isNumber(word)).length > rows.length) return false;
  if (announced) return true;
  const hasPunctuation = rows.some(([word]) => /^[",;|#%]/.test(word));
  const hasHeader = isKnownName(rows[0][0]) && rows[0].slice(1).every((word) => /^\d+$/.test(word));
  return !hasHeader && (hasPunctuation || dimensions >= FEWEST_WORD_DIMENSIONS);
}
