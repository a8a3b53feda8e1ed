// For more facilities than a sample can place: sorts the points into parts on disk and solves each part on its own.
import { UflError } from '../../problem/errors.js';
import { sumOf } from '../../problem/groups.js';
import { rowCount } from '../../problem/points.js';
import { joinArrays } from '../arrays.js';
import { consecutiveLots } from '../input/lots.js';
import { PARTS } from '../parameters.js';
import { placesOf } from '../tasks/cloud.js';
import type { Part } from '../tasks/part-rows.js';
import { PART_LABELS, SCATTER } from '../tasks/scatter.js';
import { type Ask, existingOf } from '../tasks/solve.js';
import { apportion } from './apportion.js';
import { drawCells } from './cells.js';
import type { Growth } from './growth.js';
import { type Job, type Outcome, tally } from './outcome.js';
import type { Sample } from './sample.js';

interface Forecast {
  sample: Sample;
  growth: Growth;
  /** The number of facilities. */
  expected: number;
}

/** Where the existing facilities are all that is wanted. */
const UNSOLVED: Outcome['how'] = {
  backend: 'cpu',
  stats: {
    seconds: { solve: 0 },
    search: 'parts',
    plan: [],
    operations: 0,
    parts: 0,
    targetDimensions: 0,
    stoppedEarly: false,
  },
};

export async function solveByParts(job: Job, ask: Ask, forecast: Forecast): Promise<Outcome> {
  const { coordinator, dataset } = job;
  const { folder } = coordinator;
  const { dimensions, metric } = dataset;
  const existing = existingOf(folder, ask) ?? { data: new Float64Array(0), dimensions };
  const parts = await split(job, forecast);

  const counts =
    ask.k === undefined ? [] : await shareOut(job, ask, parts, ask.k - rowCount(existing), forecast.growth);
  const requests = parts.map((part) => ({ part, ask: { ...ask, k: counts[part.index] } }));
  const names = await coordinator.tasks('solvePart', { title: 'search', name: 'part', share: 0.8 }, requests);
  const found = names.map((name) => folder.read(name));
  const coordinates = joinArrays([Float64Array.from(existing.data), ...found.map((part) => part.coordinates)]);
  const ofExisting = new Float64Array(rowCount(existing)).fill(-1);
  const sites = joinArrays([ofExisting, ...found.flatMap((part) => part.sites ?? [])]);
  const count = coordinates.length / dimensions;

  const facilities = await folder.remember('places', async () => placesOf({ data: coordinates, dimensions }, metric));
  await coordinator.tasks(
    'labelPart',
    { title: 'label', name: PART_LABELS, share: 0.7 },
    parts.map((part) => ({ part, facilities, count, reach: found[part.index].reach })),
  );
  const labels = await coordinator.tasks(
    'gather',
    { title: 'label', name: 'labels', share: 0.5 },
    Array.from({ length: parts[0].lots }, (_, lot) => ({ lot, parts: parts.length })),
  );
  const { backend, stats } = found.find(({ how }) => how)?.how ?? UNSOLVED;
  return {
    coordinates,
    sites: ask.sites === 'points' ? sites : undefined,
    openingCost: ask.openingCost ?? 0,
    labels,
    ...(await tally(coordinator, labels, count)),
    method: 'parts',
    how: { backend, stats: { ...stats, parts: parts.length } },
  };
}

async function split(job: Job, { sample, expected }: Forecast): Promise<Part[]> {
  const { coordinator, dataset, budget } = job;
  const mostRows = Math.min(PARTS.mostRows, budget.rowsToSolve(expected / dataset.points));
  const cells = await drawCells(job, sample, mostRows);
  const lots = consecutiveLots(dataset.points, budget.rowsOfLot);
  const requests = lots.map((lot) => ({ lot, cells }));
  await coordinator.tasks('scatter', { title: 'split', name: SCATTER, share: 0.06 }, requests);
  coordinator.rowsRead += dataset.points;
  const { parts } = coordinator.folder.values(cells);
  return Array.from({ length: parts }, (_, index) => ({ index, lots: lots.length, mostRows }));
}

/**
 * The number of new facilities for each part. One price for all parts makes a facility worth the same everywhere, so
 * the shares come from quick solves at a price that opens about as many.
 */
async function shareOut(job: Job, ask: Ask, parts: Part[], wanted: number, growth: Growth): Promise<number[]> {
  const { coordinator } = job;
  if (wanted === 0) return parts.map(() => 0);
  let price = (growth.price || 1) * (growth.count / wanted) ** (1 / growth.exponent);
  for (let trial = 1; ; trial++) {
    const quick = { ...ask, k: undefined, openingCost: price, effort: 'fast' } as const;
    const stage = { title: 'share out', name: `trial-${trial}`, share: 0.25 };
    const requests = parts.map((part) => ({ part, ask: quick }));
    const found = (await coordinator.tasks('solvePart', stage, requests)).map((name) =>
      coordinator.folder.values(name),
    );
    const opened = found.map(({ count }) => count);
    const rooms = found.map(({ room }) => room);
    if (sumOf(rooms) < wanted) {
      const places = ask.k! - wanted + sumOf(rooms);
      throw new UflError(
        'invalid-option',
        `k is ${ask.k}, but only ${places} distinct places for facilities were found.`,
      );
    }
    const ratio = Math.max(1, sumOf(opened)) / wanted;
    if (Math.max(ratio, 1 / ratio) <= PARTS.countTolerance || trial === PARTS.mostTrials)
      return apportion(wanted, opened, rooms);
    price *= ratio ** (1 / growth.exponent);
  }
}
