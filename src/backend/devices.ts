// An engine's GPU: it opens the device, keeps it between calls, and says whether `auto` should take it.
import { type Run, unlessCancelled } from '../problem/run.js';
import type { CallOptions } from '../problem/types.js';
import type { CpuBackend } from './cpu/backend.js';
import { couldPay, measureThread, pays, slowestCpuRate, type Workload } from './forecast.js';
import type { Gpu } from './gpu/index.js';

/** Products a second on one thread, once they have been measured. */
let threadRate: number | undefined;

export const threadRateOf = async (cpu: CpuBackend): Promise<number> => (threadRate ??= await measureThread(cpu));

export class Devices {
  private held?: { device?: GPUDevice; gpu: Gpu };
  private hasNoHardware = false;

  /** Rejects with `gpu-unavailable`. */
  async open({ device, signal }: CallOptions, allowSoftware: boolean): Promise<Gpu> {
    if (this.held && !this.held.gpu.lost && this.held.device === device) return this.held.gpu;
    this.close();
    const opening = import('./gpu/index.js').then(({ openGpu }) => openGpu({ device, allowSoftware }));
    try {
      this.held = { device, gpu: await unlessCancelled(opening, signal) };
      return this.held.gpu;
    } catch (error) {
      // After a cancellation the device may still arrive.
      opening.then(
        (gpu) => gpu.dispose(),
        () => undefined,
      );
      throw error;
    }
  }

  /** The machine's GPU, if it is hardware and promises to be clearly faster than `threads` threads. */
  async openIfFaster(
    options: CallOptions,
    workload: Workload,
    cpu: CpuBackend,
    threads: number,
    run: Run,
  ): Promise<Gpu | undefined> {
    const isWarm = this.held !== undefined && this.held.device === undefined;
    if (this.hasNoHardware || !couldPay(workload, slowestCpuRate(threads), isWarm)) return undefined;
    const cpuRate = threads * (await threadRateOf(cpu));
    if (!couldPay(workload, cpuRate, isWarm)) return undefined;
    const gpu = await this.open(options, false).catch((error: unknown) => {
      if (options.signal?.aborted) throw error;
      this.hasNoHardware = true;
    });
    return gpu && !gpu.software && pays(workload, cpuRate, await gpu.probe(run), isWarm) ? gpu : undefined;
  }

  close(): void {
    this.held?.gpu.dispose();
    this.held = undefined;
  }
}
