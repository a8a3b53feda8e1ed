// Degrees as people write them: 52°31′12″N, S 33 51.5, 13.4° E, -66:44:59.

export type Angle = 'latitude' | 'longitude';

const PART = String.raw`(\d{1,3}(?:[.,]\d+)?)`;
const ANGLE = new RegExp(
  String.raw`^([NSEWO])?\s?([-+−])?${PART}\s?(?:[°º˚:d]|deg)?` +
    String.raw`(?:\s?(?<![\d.,])${PART}\s?['′’´:]?(?:\s?(?<![\d.,])${PART}\s?(?:["″”]|''|′′|’’)?)?)?\s?([NSEWO])?$`,
  'i',
);
const LONGEST_ANGLE = 48;

/** Whether a cell is an angle, and by its signs could be nothing else. */
export function looksLikeAngle(cell: string): boolean {
  return cell.length <= LONGEST_ANGLE && /[°º˚]|^[NSEW] ?\d+[., ]\d|[.,]\d+ ?[NSEW]$/.test(cell) && ANGLE.test(cell);
}

/** The axis that the letter of a cell's hemisphere names. */
export function axisOfAngle(cell: string): Angle | undefined {
  if (!looksLikeAngle(cell)) return undefined;
  if (/^[NS]|[NS]$/i.test(cell)) return 'latitude';
  return /^[EW]|[EW]$/i.test(cell) ? 'longitude' : undefined;
}

/** Signed degrees, or NaN. O is refused, as it is east in German and west in Spanish. */
export function parseAngle(cell: string, axis: Angle): number {
  const match = cell.length <= LONGEST_ANGLE && ANGLE.exec(cell);
  if (!match) return NaN;
  const [, before, sign, ...rest] = match;
  const after = rest.pop();
  const hemisphere = (before ?? after)?.toUpperCase();
  if (before && after) return NaN;
  if (hemisphere && (sign || !(axis === 'latitude' ? 'NS' : 'EW').includes(hemisphere))) return NaN;

  const parts = rest.filter((part) => part !== undefined).map((part) => Number(part.replace(',', '.')));
  const [degrees, minutes = 0, seconds = 0] = parts;
  // A bare number that comes here has failed as one, by its decimal mark.
  if (parts.length === 1 && !hemisphere && /\d$/.test(cell)) return NaN;
  if (minutes >= 60 || seconds > 60 || !parts.slice(0, -1).every(Number.isInteger)) return NaN;
  const negative = hemisphere === 'S' || hemisphere === 'W' || (sign !== undefined && sign !== '+');
  return (negative ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
}
