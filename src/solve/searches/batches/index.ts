// The `batches` search, for points of many intrinsic dimensions. It trains centres on a sample, in which each row only
// compares its centre's neighbours, and then gives all clients their nearest in one dense pass.
import { type Grid, GRID_REACH } from '../../../backend/backend.js';
import type { Session } from '../../../backend/session.js';
import type { TrainingSample } from '../../../backend/trainer.js';
import { allItems, pick, sumOf } from '../../../problem/groups.js';
import { rowCount, selectRows } from '../../../problem/points.js';
import { cheaperUnder, fitTo } from '../../goal.js';
import { layOut } from '../../layout/layout.js';
import { sampleBySize } from '../../layout/sample.js';
import { atPlaces } from '../../spaces/points.js';
import type { Space } from '../../spaces/space.js';
import { holderOf } from '../../steps/prepare.js';
import type { Found, SearchRequest } from '../search.js';
import { Course, type Outset } from './course.js';
import { BATCHES } from './parameters.js';

/** The share of the progress that growing the count stands for, and that at which the last pass starts. */
const GROWN = 0.15;
const TRAINED = 0.75;

export async function searchBatches(session: Session, space: Space, request: SearchRequest): Promise<Found> {
  const { run } = session;
  const { goal, start, report } = request;
  const { cloud } = space.prepared!;
  const resident = await holderOf(session, space.prepared!);
  const sample = sampleFor(session, space, request);
  const holder = resident.withTrainer ? resident : await session.cpu.attach(cloud);
  const weight = sumOf(space.weights);
  report('seed', GROWN / 3);
  const statistics = await run.stage('refine', () =>
    holder.withTrainer!(sample, async (trainer) => {
      const course = new Course(
        trainer,
        {
          goal,
          schedule: BATCHES.schedules[request.effort],
          run,
          rows: sample.rows.length,
          weight,
          fixedCount: sample.fixedCount,
          penalty: space.ceiling,
          sphere: cloud.geometry.sphere,
          report: (fraction, cost) => report('refine', GROWN + (TRAINED - GROWN) * fraction, cost),
        },
        start ? start.connectionCost / weight : firstDistance(sample.grid),
      );
      return course.follow(outsetFor(space, sample, request), start !== undefined);
    }),
  );

  report('finish', TRAINED);
  const labelled = await run.stage('finish', () => layOut(space, atPlaces(statistics.centres), { accuracy: 'exact' }));
  let layout = await fitTo(goal, session, space, labelled);
  if (start) layout = cheaperUnder(goal, space, layout, await fitTo(goal, session, space, start));
  const wantsFinish = cloud.geometry.norm === 'l1' || cloud.points.data.length * layout.count <= BATCHES.cheapPass;
  const isLumpy =
    request.effort !== 'fast' && statistics.cuts.gains.some((gain) => gain > BATCHES.lumpyShare * statistics.cost);
  // The grid and the sample hid nothing if the exact pass bears out the cost. But a penalty can hide whole groups.
  const isChecked = layout.connectionCost < (1 + BATCHES.mostSurprise) * statistics.cost && space.ceiling === Infinity;
  return { layout, isLumpy, isChecked, isFinished: layout === labelled && !wantsFinish };
}

/** All clients with weight, or where they are too many, some that are drawn by weight. */
function sampleFor({ random }: Session, space: Space, { goal, effort, start }: SearchRequest): TrainingSample {
  const { rowsPerCentre } = BATCHES.schedules[effort];
  const { leastRows, mostShare, largeNumbers } = BATCHES.sample;
  const { weights, existing, prepared } = space;
  const useful = goal.kind === 'count' ? Math.max(leastRows, rowsPerCentre * goal.count) : Infinity;
  const affordable = Math.max(largeNumbers / existing.centres.dimensions, mostShare * weights.length);
  const wanted = Math.min(useful, affordable, prepared!.resident.mostTrainingRows ?? Infinity);
  const chances = new Float64Array(weights.length).fill(wanted < weights.length ? 0 : 1);
  if (wanted < weights.length) sampleBySize(weights, wanted, random, (client, chance) => (chances[client] = chance));
  const order = random.permutation(weights.length);
  let count = 0;
  for (const client of order) if (weights[client] * chances[client] > 0) order[count++] = client;
  const rows = order.subarray(0, count);
  const shares = pick(weights, rows);
  for (let row = 0; row < rows.length; row++) shares[row] /= chances[rows[row]];
  return {
    rows,
    weights: shares,
    labels: start && pick(start.labels, rows),
    grid: prepared!.grid!,
    fixedCount: existing.sites.length,
  };
}

/** The start, or else the existing facilities, or else one facility. */
function outsetFor({ existing, prepared }: Space, { rows }: TrainingSample, { start }: SearchRequest): Outset {
  if (start) return { centres: start.facilities.centres };
  const count = rowCount(existing.centres);
  if (count === 0) return { centres: selectRows(prepared!.cloud.points, [rows[0]]) };
  return { centres: existing.centres, successors: { starts: Uint32Array.of(0, count), members: allItems(count) } };
}

/** The usual distance before any was measured: the grid is fitted to the points. */
function firstDistance({ scale }: Grid): number {
  return GRID_REACH / scale / 8;
}
