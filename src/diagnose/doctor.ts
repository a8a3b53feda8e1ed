// What each backend would run on here, and whether it gives right answers.
import { defaultThreads } from '../backend/engine.js';
import type { Calls } from '../calls.js';
import { messageOf } from '../problem/errors.js';
import { lengthBetween } from '../problem/metrics.js';
import { rowCount } from '../problem/points.js';
import { Random } from '../problem/random.js';
import type { Matrix, Solution } from '../problem/types.js';
import { type AdapterReport, lookForAdapter } from './adapter.js';
import { type Auto, autoFor, type Measures, measureBackends } from './auto.js';

/** Few and many dimensions take different shaders. The second is projected, and the third is trained in batches. */
const TRIALS = [
  { count: 501, dimensions: 2 },
  { count: 501, dimensions: 21, targetDimensions: 8 },
  { count: 501, dimensions: 40 },
];
const FACILITIES = 9;
const TOLERANCE = 1e-6;
/** A trial checks arithmetic, so a warning about its cost does not concern the user. */
const onWarning = (): void => undefined;

export interface Verdict {
  works: boolean;
  failure?: string;
}

export interface Diagnosis {
  cpu: Verdict & { threads: number; productsPerSecond?: number };
  /** Without an adapter there is no verdict, and without a good verdict no probe. */
  gpu: AdapterReport & Partial<Verdict> & Partial<Pick<Measures, 'probe'>>;
  auto: Auto;
}

export async function diagnose(solve: Calls['solve']): Promise<Diagnosis> {
  const cpu = { threads: defaultThreads(), ...(await tryBackend(solve, 'cpu')) };
  const adapter = await lookForAdapter(true);
  if (adapter.adapter === null) return { cpu, gpu: adapter, auto: { backend: 'cpu', reason: adapter.reason } };
  const gpu = { ...adapter, ...(await tryBackend(solve, 'gpu')) };
  const { reason } = await lookForAdapter(false);
  if (!cpu.works || !gpu.works)
    return { cpu, gpu, auto: { backend: 'cpu', reason: reason ?? 'Nothing was measured, as a test solve failed.' } };
  const { cpuRate, probe } = await measureBackends();
  return {
    cpu: { ...cpu, productsPerSecond: cpuRate },
    gpu: { ...gpu, probe },
    auto: reason ? { backend: 'cpu', reason } : autoFor(cpuRate, probe),
  };
}

export async function tryBackend(solve: Calls['solve'], backend: 'cpu' | 'gpu'): Promise<Verdict> {
  const random = new Random(1);
  try {
    for (const { count, dimensions, targetDimensions } of TRIALS) {
      const points = { data: Float32Array.from({ length: count * dimensions }, () => random.uniform()), dimensions };
      const failure = faultIn(
        points,
        await solve(points, { backend, k: FACILITIES, effort: 'fast', targetDimensions, onWarning }),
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
