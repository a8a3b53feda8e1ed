// Owns the thread pool and the GPU, picks a backend for each call, and runs calls one after another.
import { platform } from '#platform';
import { UflError } from '../problem/errors.js';
import { Random } from '../problem/random.js';
import { cancellation, Run } from '../problem/run.js';
import type { CallOptions, SolverOptions } from '../problem/types.js';
import { CpuBackend } from './cpu/backend.js';
import { Pool } from './cpu/pool.js';
import { type Gpu, openGpu } from './gpu/index.js';
import type { Session } from './session.js';

export const DEFAULT_SEED = 1;
const MOST_DEFAULT_THREADS = 16;
/** A GPU compares all pairs. In few dimensions the CPU's pruning does far less, and small inputs do not repay the start. */
const GPU_LEAST_DIMENSIONS = 16;
const GPU_LEAST_COORDINATES = 2 ** 22;

/** The size of a call's input; absent for one without coordinates, which runs on the CPU. */
export interface Workload {
  count: number;
  dimensions: number;
}

export type Work<Result> = (session: Session) => Promise<Result>;

export class Engine {
  private queue: Promise<unknown> = Promise.resolve();
  private disposed = false;
  private pool?: { threads: number; pool: Pool };
  private gpu?: { device?: GPUDevice; gpu: Gpu };
  private hasNoHardware = false;

  call<Result>(options: CallOptions, workload: Workload | undefined, work: Work<Result>): Promise<Result> {
    if (this.disposed) return Promise.reject(new UflError('disposed', 'This solver has been disposed; create another.'));
    const before = this.queue;
    const result = unlessCancelled(before, options.signal).then(() => this.perform(options, workload, work));
    this.queue = Promise.allSettled([before, result]).then(() => undefined);
    return result;
  }

  /** Lets the calls that were made finish first. */
  async dispose(): Promise<void> {
    this.disposed = true;
    await this.queue;
    this.closeGpu();
    this.pool?.pool.dispose();
    this.pool = undefined;
  }

  closeGpu(): void {
    this.gpu?.gpu.dispose();
    this.gpu = undefined;
  }

  private async perform<Result>(options: CallOptions, workload: Workload | undefined, work: Work<Result>): Promise<Result> {
    const run = new Run(options);
    const pool = await this.poolFor(options);
    const attempt = (gpu?: Gpu): Promise<Result> =>
      pool.arena.scope(async () => {
        await run.checkpoint();
        const cpu = new CpuBackend(pool, run);
        const onGpu = gpu?.begin({ run, settle: cpu.settle });
        try {
          return await work({ run, random: new Random(options.seed ?? DEFAULT_SEED), backend: onGpu ?? cpu, cpu });
        } finally {
          onGpu?.end();
        }
      });

    const gpu = workload && (await this.gpuFor(options, workload));
    try {
      return await attempt(gpu);
    } catch (error) {
      if (!(error instanceof UflError && error.code === 'gpu-failed')) throw error;
      this.closeGpu();
      if (options.backend === 'gpu') throw error;
      run.warn(`${error.message} Going on with the CPU.`);
      return attempt();
    }
  }

  private async poolFor({ threads = Math.min(MOST_DEFAULT_THREADS, platform.cores()) }: SolverOptions): Promise<Pool> {
    if (this.pool?.threads !== threads || this.pool.pool.broken) {
      this.pool?.pool.dispose();
      this.pool = { threads, pool: await Pool.open(threads) };
    }
    return this.pool.pool;
  }

  private async gpuFor({ backend = 'auto', device }: SolverOptions, { count, dimensions }: Workload): Promise<Gpu | undefined> {
    const wanted = backend === 'gpu' || (backend === 'auto' && device !== undefined);
    const pays = backend === 'auto' && !this.hasNoHardware && dimensions >= GPU_LEAST_DIMENSIONS && count * dimensions >= GPU_LEAST_COORDINATES;
    if (!wanted && !pays) return undefined;
    if (!this.gpu || this.gpu.gpu.lost || this.gpu.device !== device) {
      this.closeGpu();
      try {
        this.gpu = { device, gpu: await openGpu({ device, allowSoftware: wanted }) };
      } catch (error) {
        if (backend === 'gpu') throw error;
        this.hasNoHardware = true;
        return undefined;
      }
    }
    return wanted || !this.gpu.gpu.software ? this.gpu.gpu : undefined;
  }
}

function unlessCancelled(turn: Promise<unknown>, signal?: AbortSignal): Promise<unknown> {
  if (!signal) return turn;
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(cancellation(signal));
    if (signal.aborted) return cancel();
    signal.addEventListener('abort', cancel);
    void turn.then(resolve).finally(() => signal.removeEventListener('abort', cancel));
  });
}

/** Threads that a call without a solver started stay warm this long for the next one. */
const IDLE_MILLISECONDS = 2000;
let idle: { engine: Engine; keep: () => void } | undefined;

/** Runs one call on an engine of its own. */
export async function callAlone<Result>(options: CallOptions, workload: Workload | undefined, work: Work<Result>): Promise<Result> {
  const engine = idle?.engine ?? new Engine();
  idle?.keep();
  idle = undefined;
  try {
    return await engine.call(options, workload, work);
  } finally {
    engine.closeGpu();
    retire();
    idle = { engine, keep: platform.later(retire, IDLE_MILLISECONDS) };
  }
}

function retire(): void {
  idle?.keep();
  void idle?.engine.dispose();
  idle = undefined;
}
