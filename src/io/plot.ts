import { rowCount, rowOf, selectRows } from '../problem/points.js';
import { Random } from '../problem/random.js';
import type { Matrix } from '../problem/types.js';
import { escapeXml, svgDocument } from './chart.js';
import { counted, grouped } from './limits.js';
import { COLOUR_COUNT, cssColour } from './write/colours.js';
import type { Clustering, WriteContext } from './write/results.js';

const WIDTH = 1000;
const TALLEST = 900;
const MARGIN = 20;
const TOP = 48;
/** More dots make a file that viewers choke on, and no better picture. */
const MOST_DOTS = 60_000;
const ROWS_FOR_AXES = 500;
const POWER_ROUNDS = 12;

interface View {
  caption: string;
  place(row: ArrayLike<number>): number[];
}

/** The points coloured by facility, with the facilities on top, as an SVG document. Beyond three dimensions it shows the principal plane. */
export function drawSolution(
  points: Matrix,
  solution: Clustering & { facilities: Matrix },
  context: Pick<WriteContext, 'columns' | 'metric'> = {},
): string {
  const count = rowCount(points);
  const rows = spreadRows(count, MOST_DOTS);
  const view = viewOf(points, rows, context);
  const dots = rows.map((row) => view.place(rowOf(points, row)));
  const marks = Array.from({ length: solution.count }, (_nothing, facility) =>
    view.place(rowOf(solution.facilities, facility)),
  );

  const [across, up] = [0, 1].map((axis) => extentOf([...dots, ...marks].map((place) => place[axis])));
  const fit = Math.min((WIDTH - 2 * MARGIN) / across.span, TALLEST / up.span);
  const scale = Number.isFinite(fit) ? fit : 0;
  const height = Math.max(80, Math.ceil(up.span * scale));
  const pixel = ([x, y]: number[]): string[] =>
    [WIDTH / 2 + (x - across.middle) * scale, TOP + height / 2 - (y - up.middle) * scale].map((at) => at.toFixed(1));
  const sizeFor = (items: number, share: number, least: number): string =>
    Math.max(least, Math.min(8, share * Math.sqrt((WIDTH * height) / items))).toFixed(1);

  const paths = new Array<string>(COLOUR_COUNT).fill('');
  rows.forEach((row, i) => (paths[solution.labels[row] % COLOUR_COUNT] += `M${pixel(dots[i]).join(' ')}h0`));
  const radius = sizeFor(solution.count, 0.07, 1.2);
  const caption = `${view.caption}${rows.length < count ? `; ${grouped(rows.length)} of the points are drawn` : ''}`;
  return svgDocument(
    WIDTH,
    TOP + height + 44,
    `${counted(solution.count, 'facility', 'facilities')} for ${counted(count, 'point')}`,
    [
      `<g stroke-linecap="round" stroke-width="${sizeFor(rows.length, 0.4, 1.5)}">`,
      ...paths.flatMap((path, colour) => (path ? [`<path stroke="${cssColour(colour)}" d="${path}"/>`] : [])),
      `</g><g class="mark" stroke-width="${(Number(radius) / 4).toFixed(1)}">`,
      marks
        .map(pixel)
        .map(([x, y]) => `<circle cx="${x}" cy="${y}" r="${radius}"/>`)
        .join(''),
      `</g><text x="${WIDTH / 2}" y="${TOP + height + 32}" text-anchor="middle">${escapeXml(caption)}</text>`,
    ],
  );
}

/** One random row from each stretch, as a fixed stride would draw stripes on a scan. */
function spreadRows(count: number, most: number): number[] {
  const random = new Random(1);
  return Array.from({ length: Math.min(count, most) }, (_nothing, i) =>
    count <= most ? i : Math.floor(((i + random.uniform()) * count) / most),
  );
}

function extentOf(values: number[]): { middle: number; span: number } {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return { middle: (low + high) / 2, span: high - low };
}

function viewOf(points: Matrix, rows: number[], { columns = ['x', 'y'], metric }: WriteContext): View {
  if (metric === 'haversine') return mapView(rows.map((row) => rowOf(points, row)));
  if (points.dimensions === 1) return { caption: `${columns[0]} to the right`, place: (row) => [row[0], 0] };
  // Under the cosine metric only directions count, and facilities have unit length.
  const shown = metric === 'cosine' ? unitLength : (row: ArrayLike<number>) => row;
  if (points.dimensions <= 3)
    return { caption: `${columns[0]} to the right, ${columns[1]} up`, place: (row) => Array.from(shown(row)) };
  const sample = selectRows(points, spreadRows(rowCount(points), ROWS_FOR_AXES));
  const axes = principalAxes(
    Array.from({ length: rowCount(sample) }, (_nothing, row) => Array.from(shown(rowOf(sample, row)))),
  );
  return {
    caption: `The two principal axes of ${grouped(points.dimensions)} dimensions`,
    place: (row) => axes.map((axis) => dot(axis, shown(row))),
  };
}

/** A map that is cut at the date line, unless that would tear the points apart. */
function mapView(places: ArrayLike<number>[]): View {
  const wrap = (longitude: number, west: number): number => longitude - 360 * Math.floor((longitude - west) / 360);
  const [usual, pacific] = [-180, 0].map((west) => extentOf(places.map((place) => wrap(place[1], west))).span);
  const west = pacific < 0.7 * usual ? 0 : -180;
  const stretch = Math.max(0.2, Math.cos((extentOf(places.map((place) => place[0])).middle * Math.PI) / 180));
  return { caption: 'Longitude to the right, latitude up', place: (row) => [wrap(row[1], west) * stretch, row[0]] };
}

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function unitLength(row: ArrayLike<number>): number[] {
  const length = Math.sqrt(dot(row, row)) || 1;
  return Array.from(row, (value) => value / length);
}

/** By power iteration. It uses up `rows`. */
function principalAxes(rows: number[][]): number[][] {
  const addTo = (sum: number[], row: number[], factor: number): number[] => {
    for (let i = 0; i < sum.length; i++) sum[i] += factor * row[i];
    return sum;
  };
  const zero = (): number[] => rows[0].map(() => 0);
  const mean = rows.reduce((sum, row) => addTo(sum, row, 1 / rows.length), zero());
  for (const row of rows) addTo(row, mean, -1);
  const random = new Random(1);
  return [0, 1].map(() => {
    let axis = mean.map(() => random.gaussian());
    for (let round = 0; round < POWER_ROUNDS; round++)
      axis = unitLength(rows.reduce((sum, row) => addTo(sum, row, dot(row, axis)), zero()));
    for (const row of rows) addTo(row, axis, -dot(row, axis));
    return axis;
  });
}
