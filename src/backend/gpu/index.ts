// The GPU backend: a device that outlives calls, and a backend for each call.
import { findAdapter } from '#platform';
import { badOption, messageOf, UflError } from '../../problem/errors.js';
import type { Run } from '../../problem/run.js';
import type { GpuStats } from '../../problem/types.js';
import type { Backend, BackendContext } from '../backend.js';
import type { CpuBackend } from '../cpu/backend.js';
import { isSoftware, nameOf, unavailable } from './adapter.js';
import { withBalls } from './balls.js';
import { BufferPool } from './buffers.js';
import { checkTraining } from './check-training.js';
import { variantsOf } from './codes.js';
import { Device } from './device.js';
import type { Call } from './job.js';
import { move } from './move.js';
import { type Probe, probeDevice } from './probe.js';
import { attach } from './resident.js';

export interface Gpu {
  readonly adapter: string;
  readonly software: boolean;
  readonly lost: boolean;
  /** Measures the device, the first time that it is asked. */
  probe(run: Run): Promise<Probe>;
  /** Compares a training step with that of `cpu`, until the device has once passed. */
  checkTraining(cpu: CpuBackend): Promise<void>;
  begin(context: BackendContext): GpuCall;
  dispose(): void;
}

/** Device loss, failed allocations and validation errors reject with `gpu-failed`. */
export interface GpuCall extends Backend {
  stats(): Omit<GpuStats, 'shaderShare'>;
  move(bytesUp: number, bytesDown: number): Promise<void>;
  /** Frees or pools the call's buffers. */
  end(): void;
}

/** Products in one dispatch or submit. Watchdogs allow about two seconds; a GPU that does 10¹¹ a second needs 43 ms. */
export const WORK_LIMITS = { hardware: 2 ** 32, software: 2 ** 27 };

/** A smaller search would not repay timing the variants. */
const PRODUCTS_WORTH_A_PROBE = 2 ** 35;

/** By the caller's device, or for the machine's own by its adapter's name. */
const probes = { ofDevices: new WeakMap<GPUDevice, Probe>(), ofAdapters: new Map<string, Probe>() };

const trainsRightly = new WeakSet<GPUDevice>();

/** Rejects with `gpu-unavailable`. A caller's `device` is taken whatever its adapter is, and is never destroyed. */
export async function openGpu(request: { device?: GPUDevice; allowSoftware: boolean }): Promise<Gpu> {
  if (request.device !== undefined && typeof request.device?.createComputePipelineAsync !== 'function')
    throw badOption('device', 'a GPUDevice', request.device);
  const ownAdapter = request.device ? undefined : await findAdapter(request.allowSoftware);
  const device = Device.of(ownAdapter ? await requestDevice(ownAdapter) : request.device!);
  const info = ownAdapter?.info ?? device.raw.adapterInfo;
  const adapter = nameOf(info);
  const software = isSoftware(info);
  const pool = new BufferPool(device);
  const knownProbe = (): Probe | undefined =>
    ownAdapter ? probes.ofAdapters.get(adapter) : probes.ofDevices.get(device.raw);
  const probe = async (run: Run): Promise<Probe> => {
    const result = knownProbe() ?? (await probeDevice(callFor(run), await variantsOf(device)));
    if (ownAdapter) probes.ofAdapters.set(adapter, result);
    else probes.ofDevices.set(device.raw, result);
    return result;
  };
  const callFor = (run: Run): Call => ({
    device,
    pool,
    run,
    counters: { submits: 0, readBacks: 0, bytesUploaded: 0, bytesDownloaded: 0 },
    held: [],
    workLimit: WORK_LIMITS[software ? 'software' : 'hardware'],
    variantFor: async (products) =>
      (software || products < PRODUCTS_WORTH_A_PROBE ? knownProbe() : await probe(run))?.variant ?? 'plain',
  });
  const gpu: Gpu = {
    adapter,
    software,
    probe,
    get lost(): boolean {
      return device.loss !== undefined;
    },
    async checkTraining(cpu) {
      if (trainsRightly.has(device.raw)) return;
      const call = gpu.begin(cpu);
      await cpu.arena.scope(() => checkTraining(call, cpu)).finally(() => call.end());
      trainsRightly.add(device.raw);
    },
    begin({ run, host }) {
      const call = callFor(run);
      return {
        name: 'gpu',
        attach: (cloud) => attach(call, cloud, host),
        withBalls: (items, norm, use) => withBalls(call, items, norm, use),
        move: (bytesUp, bytesDown) => move(call, bytesUp, bytesDown),
        stats: () => ({ adapter, software, ...call.counters, products: run.products.gpu }),
        end() {
          pool.give(call.held, !call.stopped);
          call.stopped ??= new UflError('disposed', 'The call has ended.');
        },
      };
    },
    dispose() {
      pool.close();
      if (ownAdapter) device.raw.destroy();
    },
  };
  return gpu;
}

async function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  try {
    return await adapter.requestDevice({
      requiredFeatures: adapter.features?.has('shader-f16') ? ['shader-f16'] : [],
      requiredLimits: {
        maxStorageBufferBindingSize: adapter.limits.maxStorageBufferBindingSize,
        maxBufferSize: adapter.limits.maxBufferSize,
      },
    });
  } catch (error) {
    throw unavailable(
      `${nameOf(adapter.info)} gives no device (${messageOf(error)})`,
      'Update its driver, or use the backend "cpu".',
      error,
    );
  }
}
