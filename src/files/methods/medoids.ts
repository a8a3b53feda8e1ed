// For facilities at points: one pass finds each cluster's median, one the member nearest to that, and one whether that
// member serves the cluster better. Only then does the facility move, so the cost cannot rise.
import { rowOf } from '../../problem/points.js';
import { rangesOf, rowsIn } from '../input/lots.js';
import { type Places, placesOf } from '../tasks/cloud.js';
import type { Rivalry } from '../tasks/rivals.js';
import type { Found } from '../tasks/solve.js';
import { type MoveRequest, moveToMedians } from './medians.js';
import type { Job } from './outcome.js';

type AtPoints = Required<Pick<Found, 'coordinates' | 'sites'>>;

export async function moveToMedoids(job: Job, request: MoveRequest, start: AtPoints): Promise<AtPoints> {
  let current = start;
  // A move takes three passes, so there are half as many as there would be steps.
  for (let move = 0; move < request.steps.length / 2; move++) {
    const steps = [request.steps[move]];
    current = await moveOnce(job, { ...request, round: `${request.round}-move-${move}`, steps }, current);
  }
  return current;
}

async function moveOnce(job: Job, request: MoveRequest, current: AtPoints): Promise<AtPoints> {
  const { metric, dimensions } = job.dataset;
  const centres = placesOf({ data: current.coordinates, dimensions }, metric);
  const medians = await moveToMedians(job, request, centres);
  const { nearest } = await compare(job, request, 'nearest', centres, medians);
  const members = { data: current.coordinates.slice(), dimensions };
  for (let facility = request.fixed; facility < nearest.length; facility++)
    if (nearest[facility] >= 0) rowOf(members, facility).set(job.dataset.readAt([nearest[facility]]).points.data);

  const { gains } = await compare(job, request, 'gains', centres, placesOf(members, metric));
  const moves = (facility: number): boolean =>
    facility >= request.fixed && nearest[facility] >= 0 && gains[facility] > 0;
  return {
    coordinates: current.coordinates.map((value, i) => (moves(Math.floor(i / dimensions)) ? members.data[i] : value)),
    sites: current.sites.map((site, facility) => (moves(facility) ? nearest[facility] : site)),
  };
}

async function compare(
  { coordinator, dataset }: Job,
  { round, steps: [{ lots }] }: MoveRequest,
  purpose: string,
  ours: Places,
  theirs: Places,
): Promise<Rivalry> {
  const { folder } = coordinator;
  const name = `${round}-${purpose}`;
  const centres = await folder.remember(`${round}-places`, async () => ours);
  const rivals = await folder.remember(`${name}-rivals`, async () => theirs);
  const requests = lots.map((lot) => ({ lot, centres, rivals }));
  const [first, ...others] = await coordinator.tasks('rivals', { title: 'improve', name, share: 0.3 }, requests);
  for (const lot of lots) coordinator.rowsRead += rowsIn(rangesOf(lot, dataset.points));
  const total = folder.read(first);
  for (const other of others) {
    const { gains, nearest, gaps } = folder.read(other);
    for (let facility = 0; facility < gains.length; facility++) {
      total.gains[facility] += gains[facility];
      if (gaps[facility] >= total.gaps[facility]) continue;
      total.gaps[facility] = gaps[facility];
      total.nearest[facility] = nearest[facility];
    }
  }
  return total;
}
