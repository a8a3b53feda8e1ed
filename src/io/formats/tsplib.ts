import { quote } from '../../problem/errors.js';
import type { Metric } from '../../problem/types.js';
import { badFile, checkLimit, counted, grouped, parseCount } from '../limits.js';
import type { Input } from '../source/input.js';
import { collectMatrix } from '../table/binary-rows.js';
import { Collector, type Table } from '../table/collector.js';
import type { Row } from '../table/layout.js';
import { Cells } from '../text/cells.js';
import { Lines } from '../text/lines.js';
import { readNumberFlow } from '../text/tokens.js';

const METRICS = new Map<string, Metric>(
  Object.entries({
    EUC_2D: 'euclidean',
    CEIL_2D: 'euclidean',
    EUC_3D: 'euclidean',
    MAN_2D: 'manhattan',
    MAN_3D: 'manhattan',
    GEO: 'haversine',
    GEOM: 'haversine',
  } as const),
);
const SECTION_OR_END = /^\s*([A-Z_]+_SECTION|EOF)\b/;

/** TSPLIB coordinates, or for `readCosts` an explicit matrix. Distances are never rounded. */
export async function readTsplib(input: Input): Promise<Table> {
  const lines = new Lines(input);
  const header = new Map<string, string>();
  const wanted = input.purpose === 'costs' ? 'EDGE_WEIGHT_SECTION' : 'NODE_COORD_SECTION';
  let found = false;
  await lines.forEach((line) => {
    const [, key, value] = /^\s*([A-Z_]+)\s*:?\s*(\S*)/.exec(line) ?? [];
    if (key) header.set(key, value);
    found = key === wanted;
    return !found;
  });
  const type = header.get('EDGE_WEIGHT_TYPE') ?? 'EUC_2D';
  if (type === 'EXPLICIT' && input.purpose === 'points')
    throw badFile('its EDGE_WEIGHT_TYPE is EXPLICIT: it holds distances, not coordinates. Give --matrix.');
  if (type !== 'EXPLICIT' && input.purpose === 'costs')
    throw badFile(`its EDGE_WEIGHT_TYPE is ${type}: it holds coordinates, not a cost table. Leave out --matrix.`);
  if (!found) throw badFile(`it is cut short or damaged: it has no ${wanted}.`);
  const count = parseCount(header.get('DIMENSION'), 'DIMENSION');
  if (count === 0) throw badFile('it holds no points.');
  if (input.purpose === 'costs') return readExplicit(input, lines, count, header.get('EDGE_WEIGHT_FORMAT') ?? '');
  return readCoordinates(
    input,
    lines,
    count,
    type,
    type.endsWith('3D') || header.get('NODE_COORD_TYPE') === 'THREED_COORDS',
  );
}

async function readCoordinates(
  input: Input,
  lines: Lines,
  count: number,
  type: string,
  spatial: boolean,
): Promise<Table> {
  const metric = METRICS.get(type);
  if (!metric && !input.options.metric) {
    throw badFile(
      `its EDGE_WEIGHT_TYPE ${quote(type)} is a distance that is not offered. --metric euclidean takes the coordinates as they stand.`,
    );
  }
  if (type === 'GEO')
    input.notes.push(
      "GEO coordinates were turned from degrees and minutes into degrees. Distances are unrounded km on the mean Earth, 0.11% below TSPLIB's.",
    );
  const names = metric === 'haversine' ? ['latitude', 'longitude'] : ['x', 'y', 'z'].slice(0, spatial ? 3 : 2);
  const announced = `the ${counted(count, 'point')} that its DIMENSION announces`;
  input.bytes.expect(6 * count - input.bytes.position, announced);

  const columns = ['node', ...names].map((name, column) => ({ name, numeric: true, index: column === 0 }));
  const collector = new Collector(
    { columns, unit: 'line', coordinates: names.map((_name, axis) => axis + 1), metric },
    input,
  );
  const cells = new Cells(' ', '.');
  const row: Row =
    type === 'GEO'
      ? { text: (column) => cells.text(column), number: (column) => fromMinutes(cells.number(column)) }
      : cells;
  await lines.forEach((line) => {
    if (SECTION_OR_END.test(line)) return false;
    cells.split(line);
    if (cells.count === columns.length) collector.add(row, lines.number);
    else if (line.trim() !== '')
      collector.reject(
        ` has ${counted(cells.count, 'value')}, but ${type} takes ${columns.length}.`,
        lines.number,
        cells,
      );
  });
  if (collector.rows !== count)
    throw badFile(
      `${collector.rows < count ? 'it is cut short: ' : ''}it holds ${grouped(collector.rows)}, not ${announced}.`,
    );
  return collector.finish();
}

/** 14.55 stands for 14 degrees and 55 minutes. */
function fromMinutes(value: number): number {
  return Math.trunc(value) + ((value - Math.trunc(value)) * 100) / 60;
}

async function readExplicit(input: Input, lines: Lines, count: number, format: string): Promise<Table> {
  checkLimit(count * count, 'numbers', 'costs');
  if (format === 'FULL_MATRIX')
    return collectMatrix(input, await readNumberFlow(input, lines, count * count, SECTION_OR_END), count);
  const [, side, diagonal, order] = /^(UPPER|LOWER)(_DIAG)?_(ROW|COL)$/.exec(format) ?? [];
  if (!side) throw badFile(`its EDGE_WEIGHT_FORMAT ${quote(format)} is not known.`);
  const gap = diagonal ? 0 : 1;
  const triangle = await readNumberFlow(input, lines, (count * (count + 1)) / 2 - gap * count, SECTION_OR_END);
  // In a symmetric matrix, one triangle by columns is the other by rows.
  const upper = (side === 'UPPER') === (order === 'ROW');
  const costs = new Float64Array(count * count);
  for (let i = 0, next = 0; i < count; i++) {
    for (let j = upper ? i + gap : 0; j < (upper ? count : i + 1 - gap); j++)
      costs[i * count + j] = costs[j * count + i] = triangle[next++];
  }
  return collectMatrix(input, costs, count);
}
