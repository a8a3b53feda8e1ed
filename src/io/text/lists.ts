// Several numbers in one cell: [0.1, 0.2], (52.5, 13.4), {1,2}, NumPy's [1. 2.], or a bare 52.52, 13.40.
import { looksLikeAngle } from './angles.js';
import { looksNumeric, parseNumber } from './numbers.js';

const BRACKETED = /^(?:array\(|tensor\(|c(?=\())?[[({]+([^]*?)[\])}](?:, ?dtype=[\w.]+)?[\])}]*$/;
/** In order of preference: a comma that has no blank after it may be a decimal mark. */
const SEPARATORS = [/\s*[;|/]\s*/, /\s*,\s+/, /(?<=[NS])\s+(?=\d)|\s+(?=[EW] ?\d)/, /\s+/, /\s*,\s*/];
/** NumPy and pandas print the middle of a long list so. */
const ELLIPSIS = /^(\.\.\.|…)$|\d\.\.\.$/;

const JSON_NUMBERS = /^\[ ?[-\d.eE+]+,[-\d.eE+, ]*\]$/;

export const isBracketed = (cell: string): boolean => BRACKETED.test(cell);

/** The items of a cell that may be a list of numbers or angles. */
export function splitList(cell: string): string[] {
  const inner = BRACKETED.exec(cell)?.[1];
  const text = (inner ?? cell).replace(/np\.\w+\(([^()]*)\)?/g, '$1').trim();
  // Programs write brackets, and they write no decimal commas.
  if (inner !== undefined && !/[;°]/.test(text)) return text.replace(/["']/g, '').split(/\s*,\s*|\s+/);
  return text.split(SEPARATORS.find((separator) => separator.test(text)) ?? ',');
}

/** As `splitList`, but several times as quick for JSON's array of numbers, which it gives as numbers. */
export function itemsOfList(cell: string): (string | number)[] {
  if (!JSON_NUMBERS.test(cell)) return splitList(cell);
  try {
    return JSON.parse(cell);
  } catch {
    return splitList(cell);
  }
}

export function parseItem(item: string): number {
  return parseNumber(item, item.includes('.') ? '.' : ',');
}

/** Whether a cell holds two or more numbers and nothing else. */
export function looksLikeList(cell: string): boolean {
  if (!/^([-+−.\d[({]|[NS] ?\d|(array|tensor|c)\()/.test(cell) || looksNumeric(cell)) return false;
  const items = splitList(cell);
  const isItem = (item: string): boolean =>
    !Number.isNaN(parseItem(item)) || looksLikeAngle(item) || ELLIPSIS.test(item);
  return items.length > 1 && items.every(isItem);
}
