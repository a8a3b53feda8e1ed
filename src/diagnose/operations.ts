// Times the backend's operations, and a whole solve, on one input.
import type { Engine } from '../backend/engine.js';
import type { Session } from '../backend/session.js';
import { callsOn } from '../calls.js';
import { allItems } from '../problem/groups.js';
import { rowCount, rowOf, selectRows } from '../problem/points.js';
import { quantile } from '../problem/statistics.js';
import type { CallOptions, GpuStats, Matrix } from '../problem/types.js';
import { gaussianMatrix } from '../reduce/gaussian-map.js';
import { prepareCloud } from '../solve/steps/prepare.js';

const RUNS = { fewest: 2, most: 7, enoughSeconds: 0.2 };
const WIDEST_MAP = 64;

export type Operation = 'upload' | 'project' | 'nearest' | 'median-step' | 'cover' | 'solve';

export interface Timing {
  seconds: number;
  /** On a GPU: the time to move the same bytes each way with no shader. */
  transferSeconds?: number;
}

type Traffic = Pick<GpuStats, 'bytesUploaded' | 'bytesDownloaded'>;

export async function timeOperations(
  engine: Engine,
  options: CallOptions,
  points: Matrix,
  k: number,
): Promise<Map<Operation, Timing>> {
  const workload = { count: rowCount(points), dimensions: points.dimensions };
  const timings = await engine.call(options, workload, (session) => timeKernels(undivided(session), points, k));
  const { solve } = callsOn(engine.call.bind(engine));
  const { seconds, result } = await fastest(() => solve(points, { ...options, k }));
  const { gpu } = result.stats;
  return timings.set('solve', {
    seconds,
    transferSeconds: gpu && (await engine.call(options, workload, (session) => timeTransfer(undivided(session), gpu))),
  });
}

const undivided = (session: Session): Session => ({ ...session, backend: session.backend.device ?? session.backend });

async function timeKernels(session: Session, input: Matrix, k: number): Promise<Map<Operation, Timing>> {
  const { backend, random } = session;
  const timings = new Map<Operation, Timing>();
  const time = async <Result>(operation: Operation, work: () => Promise<Result>): Promise<Result> => {
    const {
      seconds,
      result: { result, traffic },
    } = await fastest(() => withTraffic(session, work));
    timings.set(operation, { seconds, transferSeconds: traffic && (await timeTransfer(session, traffic)) });
    return result;
  };

  const { cloud, resident } = await prepareCloud(session, { points: input, metric: 'euclidean' });
  const { points } = cloud;
  const count = rowCount(points);
  const chosen = random.permutation(count).slice(0, k);
  const centres = selectRows(points, chosen);
  const width = Math.min(WIDEST_MAP, Math.ceil(points.dimensions / 2));
  const map = { axes: gaussianMatrix(width, points.dimensions, random), origin: rowOf(centres, 0), scale: 1 };
  const images = new Float32Array(count * width);

  if (backend.name === 'gpu') await time('upload', () => backend.attach(cloud));
  await time('project', () => resident.project(map, images));
  const { distances } = await time('nearest', () => resident.nearest(centres, { accuracy: 'close' }));
  await time('median-step', () => resident.medianSums(centres));
  const medianDistance = quantile(distances, 0.5);
  await backend.withBalls(points, 'l2', (balls) =>
    time('cover', () => balls.cover(allItems(count), chosen, medianDistance)),
  );
  return timings;
}

async function withTraffic<Result>(
  { backend }: Session,
  work: () => Promise<Result>,
): Promise<{ result: Result; traffic?: Traffic }> {
  const before = backend.stats?.();
  const result = await work();
  const after = backend.stats?.();
  return {
    result,
    traffic: before &&
      after && {
        bytesUploaded: after.bytesUploaded - before.bytesUploaded,
        bytesDownloaded: after.bytesDownloaded - before.bytesDownloaded,
      },
  };
}

async function timeTransfer({ backend }: Session, { bytesUploaded, bytesDownloaded }: Traffic): Promise<number> {
  return (await fastest(() => backend.move!(bytesUploaded, bytesDownloaded))).seconds;
}

/** The first run compiles, so there are always two. */
async function fastest<Result>(work: () => Promise<Result>): Promise<{ seconds: number; result: Result }> {
  const times: number[] = [];
  for (let spent = 0; ;) {
    const started = performance.now();
    const result = await work();
    const seconds = (performance.now() - started) / 1000;
    times.push(seconds);
    spent += seconds;
    if (times.length >= (spent < RUNS.enoughSeconds ? RUNS.most : RUNS.fewest))
      return { seconds: Math.min(...times), result };
  }
}
