// Owns the thread pool and the GPU, picks a backend for each call, and runs calls one after another.
import { platform } from '#platform';
import { UflError } from '../problem/errors.js';
import { Random } from '../problem/random.js';
import { Run, unlessCancelled } from '../problem/run.js';
import type { CallOptions, SolverOptions } from '../problem/types.js';
import type { Cloud } from './backend.js';
import { CpuBackend } from './cpu/backend.js';
import { Pool } from './cpu/pool.js';
import { Devices } from './devices.js';
import { divideWork } from './divided.js';
import type { Workload } from './forecast.js';
import type { GpuCall } from './gpu/index.js';
import type { Session } from './session.js';

export type { Workload };

export const DEFAULT_SEED = 1;
const MOST_DEFAULT_THREADS = 16;

export const defaultThreads = (): number => Math.min(MOST_DEFAULT_THREADS, platform.cores());

export type Work<Result> = (session: Session) => Promise<Result>;

export class Engine {
  private queue: Promise<unknown> = Promise.resolve();
  private disposed = false;
  private pool?: { threads: number; pool: Pool };
  private readonly devices = new Devices();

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
    this.devices.close();
  }

  private async perform<Result>(
    options: CallOptions,
    workload: Workload | undefined,
    work: Work<Result>,
  ): Promise<Result> {
    const run = new Run(options);
    const pool = await this.poolFor(options);
    const { backend = 'auto', device } = options;
    const isWanted = backend === 'gpu' || (backend === 'auto' && device !== undefined);
    const wanted = workload && isWanted ? await this.devices.open(options, true) : undefined;

    const attempt = (mayUseGpu: boolean): Promise<Result> =>
      pool.arena.scope(async () => {
        await run.checkpoint();
        const cpu = new CpuBackend(pool, run);
        const context = { run, host: cpu.host };
        let gpu = mayUseGpu ? wanted : undefined;
        let onGpu = gpu?.begin(context);
        // Only dense clouds gain from a GPU, so `auto` decides once the points have been measured.
        const deviceFor = async ({ grid }: Cloud): Promise<GpuCall | undefined> => {
          if (grid && workload) {
            gpu ??= await this.devices.openIfFaster(options, workload, cpu, pool.threads, run);
            // The check has a run of its own, so that it is not counted as the call's work.
            await gpu?.checkTraining(new CpuBackend(pool, new Run({ signal: options.signal })));
            onGpu ??= gpu?.begin(context);
          }
          return wanted || grid ? onGpu : undefined;
        };
        try {
          return await work({
            run,
            random: new Random(options.seed ?? DEFAULT_SEED),
            backend: mayUseGpu ? divideWork(cpu, () => onGpu, deviceFor) : cpu,
            cpu,
          });
        } finally {
          onGpu?.end();
        }
      });

    try {
      return await attempt(workload !== undefined && backend !== 'cpu');
    } catch (error) {
      if (!(error instanceof UflError && error.code === 'gpu-failed')) throw error;
      this.closeGpu();
      if (options.backend === 'gpu')
        throw new UflError('gpu-failed', `${error.message} The backend "auto" would go on with the CPU.`, {
          cause: error.cause,
        });
      run.warn(`${error.message} Going on with the CPU.`);
      return attempt(false);
    }
  }

  private async poolFor({ threads = defaultThreads() }: SolverOptions): Promise<Pool> {
    if (this.pool?.threads !== threads || this.pool.pool.broken) {
      this.pool?.pool.dispose();
      this.pool = { threads, pool: await Pool.open(threads) };
    }
    return this.pool.pool;
  }
}

/** The threads and the device that a call without a solver started stay warm this long for the next one. */
const IDLE_MILLISECONDS = 2000;
/** `keep` cancels the timer that would retire the engine. */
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
