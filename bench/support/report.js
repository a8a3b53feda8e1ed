// Markdown on standard output.
let missed = 0;

export const missedCount = () => missed;
export const say = (paragraph) => console.log(`${paragraph}\n`);

export const whole = (value) => Math.round(value).toLocaleString('en-US');
export const figure = (value) => (Math.abs(value) >= 100 ? whole(value) : String(Number(value.toPrecision(3))));
export const cost = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 8 });
export const times = (ratio) => `${figure(ratio)}×`;
export const megabytes = (bytes) => (Number.isFinite(bytes) ? `${whole(bytes / 1e6)} MB` : 'unknown');
export const percent = (share) => `${Number((100 * share).toFixed(3))}%`;

function beside(value, format, holds, target) {
  if (!holds) missed++;
  return `${format(value)} (${target}${holds ? '' : ', **missed**'})`;
}

/** A value beside its target, or alone where there is none. */
export const atMost = (value, limit, format) =>
  limit === undefined ? format(value) : beside(value, format, value <= limit, `≤ ${format(limit)}`);
export const atLeast = (value, limit, format) =>
  limit === undefined ? format(value) : beside(value, format, value >= limit, `≥ ${format(limit)}`);

/** Each row is an object from heading to cell. */
export function table(rows) {
  if (rows.length === 0) return;
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const lines = [
    headings,
    headings.map(() => '---'),
    ...rows.map((row) => headings.map((heading) => row[heading] ?? '')),
  ];
  say(lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n'));
}

/** The cells that most tables have. */
export const usualCells = (result) => ({
  Facilities: whole(result.count),
  Seconds: figure(result.seconds),
  Memory: megabytes(result.peakBytes),
});
