// What each backend would run on here, and whether it gives right answers.
import { defaultThreads, GPU_PAYS_FROM } from '../backend/engine.js';
import type { Calls } from '../calls.js';
import { messageOf } from '../problem/errors.js';
import { lengthBetween } from '../problem/metrics.js';
import { rowCount } from '../problem/points.js';
import { Random } from '../problem/random.js';
import type { Matrix, Solution } from '../problem/types.js';
import { type AdapterReport, lookForAdapter } from './adapter.js';

/** Few and many dimensions take different shaders, and the second is projected. */
const TRIALS = [
  { count: 501, dimensions: 2 },
  { count: 501, dimensions: 21, targetDimensions: 8 },
];
const FACILITIES = 9;
const TOLERANCE = 1e-6;

export interface Verdict {
  works: boolean;
  failure?: string;
}

export interface Diagnosis {
  cpu: Verdict & { threads: number };
  /** Without an adapter there is no verdict. */
  gpu: AdapterReport & Partial<Verdict>;
  /** `gpu` holds for inputs of at least the size `from`. */
  auto: { backend: 'gpu'; from: typeof GPU_PAYS_FROM } | { backend: 'cpu'; reason: string };
}

export async function diagnose(solve: Calls['solve']): Promise<Diagnosis> {
  const cpu = { threads: defaultThreads(), ...(await tryBackend(solve, 'cpu')) };
  const gpu = await lookForAdapter(true);
  if (gpu.adapter === null) return { cpu, gpu, auto: { backend: 'cpu', reason: gpu.reason } };
  const { reason } = await lookForAdapter(false);
  return {
    cpu,
    gpu: { ...gpu, ...(await tryBackend(solve, 'gpu')) },
    auto: reason ? { backend: 'cpu', reason } : { backend: 'gpu', from: GPU_PAYS_FROM },
  };
}

export async function tryBackend(solve: Calls['solve'], backend: 'cpu' | 'gpu'): Promise<Verdict> {
  const random = new Random(1);
  try {
    for (const { count, dimensions, targetDimensions } of TRIALS) {
      const points = { data: Float32Array.from({ length: count * dimensions }, () => random.uniform()), dimensions };
      const failure = faultIn(
        points,
        await solve(points, { backend, k: FACILITIES, effort: 'fast', targetDimensions }),
      );
      if (failure) return { works: false, failure: `In ${dimensions} dimensions, ${failure}.` };
    }
    return { works: true };
  } catch (error) {
    return { works: false, failure: messageOf(error) };
  }
}

function faultIn(points: Matrix, { facilities, count, labels, cost }: Solution): string | undefined {
  if (count !== FACILITIES) return `${count} facilities were opened in place of ${FACILITIES}`;
  let total = 0;
  for (let point = 0; point < rowCount(points); point++) {
    const lengths = Array.from({ length: count }, (_, facility) =>
      lengthBetween('l2', points, point, facilities, facility),
    );
    if (!(lengths[labels[point]] <= (1 + TOLERANCE) * Math.min(...lengths)))
      return `point ${point} did not get its nearest facility`;
    total += lengths[labels[point]];
  }
  return Math.abs(cost - total) <= TOLERANCE * total ? undefined : `the cost was given as ${cost}, but is ${total}`;
}
