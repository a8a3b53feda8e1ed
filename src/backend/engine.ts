// Owns the thread pool and the GPU, picks a backend for each call, and runs calls one after another.
import { platform } from '#platform';
import { UflError } from '../problem/errors.js';
import { rowCount } from '../problem/points.js';
import { Random } from '../problem/random.js';
import { Run, unlessCancelled } from '../problem/run.js';
import type { CallOptions, SolverOptions } from '../problem/types.js';
import type { Backend } from './backend.js';
import { CpuBackend } from './cpu/backend.js';
import { Pool } from './cpu/pool.js';
import { type Gpu, openGpu } from './gpu/index.js';
import type { Session } from './session.js';

export const DEFAULT_SEED = 1;
const MOST_DEFAULT_THREADS = 16;
/** A GPU compares all pairs. In few dimensions the CPU's pruning does far less, and small inputs do not repay the start. */
export const GPU_PAYS_FROM = { dimensions: 16, coordinates: 2 ** 22 };
/** Each level of a hierarchy waits for the device several times. With fewer products over all pairs, the CPU is done by then. */
const LEAST_PRODUCTS_FOR_GPU_NETS = 2 ** 24;

export const defaultThreads = (): number => Math.min(MOST_DEFAULT_THREADS, platform.cores());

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
    if (this.disposed)
      return Promise.reject(new UflError('disposed', 'This solver has been disposed; create another.'));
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

  private async perform<Result>(
    options: CallOptions,
    workload: Workload | undefined,
    work: Work<Result>,
  ): Promise<Result> {
    const run = new Run(options);
    const pool = await this.poolFor(options);
    const attempt = (gpu?: Gpu): Promise<Result> =>
      pool.arena.scope(async () => {
        await run.checkpoint();
        const cpu = new CpuBackend(pool, run);
        const onGpu = gpu?.begin({ run, host: cpu.host });
        try {
          return await work({
            run,
            random: new Random(options.seed ?? DEFAULT_SEED),
            backend: onGpu ? withSmallNetsOn(cpu, onGpu) : cpu,
            cpu,
          });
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
      if (options.backend === 'gpu')
        throw new UflError('gpu-failed', `${error.message} The backend "auto" would go on with the CPU.`, {
          cause: error.cause,
        });
      run.warn(`${error.message} Going on with the CPU.`);
      return attempt();
    }
  }

  private async poolFor({ threads = defaultThreads() }: SolverOptions): Promise<Pool> {
    if (this.pool?.threads !== threads || this.pool.pool.broken) {
      this.pool?.pool.dispose();
      this.pool = { threads, pool: await Pool.open(threads) };
    }
    return this.pool.pool;
  }

  private async gpuFor(
    { backend = 'auto', device, signal }: CallOptions,
    { count, dimensions }: Workload,
  ): Promise<Gpu | undefined> {
    const wanted = backend === 'gpu' || (backend === 'auto' && device !== undefined);
    const pays =
      backend === 'auto' &&
      !this.hasNoHardware &&
      dimensions >= GPU_PAYS_FROM.dimensions &&
      count * dimensions >= GPU_PAYS_FROM.coordinates;
    if (!wanted && !pays) return undefined;
    if (!this.gpu || this.gpu.gpu.lost || this.gpu.device !== device) {
      this.closeGpu();
      const opening = openGpu({ device, allowSoftware: wanted });
      try {
        this.gpu = { device, gpu: await unlessCancelled(opening, signal) };
      } catch (error) {
        // After a cancellation the device may still arrive.
        opening.then(
          (gpu) => gpu.dispose(),
          () => undefined,
        );
        if (wanted || signal?.aborted) throw error;
        this.hasNoHardware = true;
        return undefined;
      }
    }
    return wanted || !this.gpu.gpu.software ? this.gpu.gpu : undefined;
  }
}

function withSmallNetsOn(cpu: Backend, gpu: Backend): Backend {
  return {
    ...gpu,
    withBalls: (items, norm, use) =>
      (rowCount(items) * items.data.length < LEAST_PRODUCTS_FOR_GPU_NETS ? cpu : gpu).withBalls(items, norm, use),
  };
}

/** The threads and the device that a call without a solver started stay warm this long for the next one. */
const IDLE_MILLISECONDS = 2000;
let idle: { engine: Engine; keep: () => void } | undefined;

/** Runs one call on an engine of its own. */
export async function callAlone<Result>(
  options: CallOptions,
  workload: Workload | undefined,
  work: Work<Result>,
): Promise<Result> {
  const engine = idle?.engine ?? new Engine();
  idle?.keep();
  idle = undefined;
  try {
    return await engine.call(options, workload, work);
  } finally {
    // The owner of a device expects its memory back at once.
    if (options.device) engine.closeGpu();
    retire();
    idle = { engine, keep: platform.later(retire, IDLE_MILLISECONDS) };
  }
}

function retire(): void {
  idle?.keep();
  void idle?.engine.dispose();
  idle = undefined;
}
