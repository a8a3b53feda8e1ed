// A plateau is a range of prices over which the count stays the same: every facility is missed by more than the
// highest of them, and no further one would save the lowest.
import { selectRows } from '../../../problem/points.js';
import type { Run } from '../../../problem/run.js';
import { layOut } from '../../layout/layout.js';
import { closingLosses } from '../../layout/nearest-two.js';
import type { AnywhereSpace } from '../../spaces/anywhere.js';
import { atPlaces } from '../../spaces/points.js';
import type { Layout } from '../../spaces/space.js';
import { cutIntoCells, farthestByCell } from './cells.js';
import { mergeCells, type Merges } from './merge.js';
import { PRICE } from './parameters.js';

export interface Plateau {
  lowest: number;
  highest: number;
}

/** The plateau with the most facilities, if there is one. Outliers neither make nor narrow one. */
export async function findPlateau(run: Run, space: AnywhereSpace): Promise<Plateau | undefined> {
  const merges = await mergeCells(run, space.prepared.cloud.geometry.norm, await cutIntoCells(space));
  for (const count of promisingCounts(merges)) {
    if (run.outOfTime()) break;
    const dearestMerge = Math.max(...merges.losses.slice(count));
    const outliers = merges.outliers.filter(({ loss }) => loss > dearestMerge).map(({ head }) => head);
    const plateau = await measure(space, [...merges.heads.slice(0, count), ...outliers]);
    if (plateau.lowest > 0 && plateau.highest > leastWidth(count) * plateau.lowest) return plateau;
  }
  return undefined;
}

/** In smooth data the kth facility saves at most about (1 + 1/k)² times as much as the next. */
function leastWidth(count: number): number {
  return PRICE.leastWidth * (1 + 1 / count) ** 2;
}

/** Those with the widest rough plateaus, the largest first. */
function promisingCounts({ losses, leastGain }: Merges): number[] {
  const found: { count: number; promise: number }[] = [];
  for (let count = losses.length - 1, lowest = leastGain; count >= 2; count--) {
    lowest = Math.max(lowest, losses[count]);
    found.push({ count, promise: losses[count - 1] / lowest / leastWidth(count) });
  }
  return found
    .filter(({ promise }) => promise > PRICE.promising)
    .sort((a, b) => b.promise - a.promise)
    .slice(0, PRICE.mostMeasured)
    .map(({ count }) => count)
    .sort((a, b) => b - a);
}

/** The range of prices for the medians around `heads`; a facility with one client does not narrow it. */
async function measure(space: AnywhereSpace, heads: number[]): Promise<Plateau> {
  const medians = await space.polish(space.near(Uint32Array.from(heads)), PRICE.steps);
  const layout = await layOut(space, medians, { accuracy: 'close' }, true);
  const two = await space.assignTwo(layout);
  const { labels, distances } = two;
  const halves = await space.assign(await space.polish(halved(space, layout), PRICE.steps), { accuracy: 'close' });
  const losses = closingLosses(space, two, heads.length);
  const gains = new Float64Array(heads.length);
  const sizes = new Uint32Array(heads.length);
  space.weights.forEach((weight, client) => {
    sizes[labels[client]] += Number(weight > 0);
    gains[labels[client]] += weight * (distances[client] - halves.distances[client]);
  });
  const counted = losses.filter((_loss, facility) => sizes[facility] !== 1);
  return { lowest: Math.max(...gains), highest: counted.length > 1 ? Math.min(...counted) : 0 };
}

/** Two facilities close to each one. */
function halved(
  { prepared, weights }: AnywhereSpace,
  { facilities, labels, distances, count }: Layout,
): Layout['facilities'] {
  const { data, dimensions } = facilities.centres;
  const halves = new Float64Array(2 * data.length);
  halves.set(data);
  halves.set(data, data.length);
  for (const client of farthestByCell(labels, distances, weights, count)) {
    selectRows(prepared.cloud.points, [client]).data.forEach((value, axis) => {
      const at = labels[client] * dimensions + axis;
      const step = PRICE.nudge * (value - data[at]);
      halves[at] -= step;
      halves[data.length + at] += step;
    });
  }
  return atPlaces({ data: halves, dimensions });
}
