// The GPU backend: a device that outlives calls, and a backend for each call.
import { findAdapter } from '#platform';
import { badOption, messageOf, UflError } from '../../problem/errors.js';
import type { GpuStats } from '../../problem/types.js';
import type { Backend, BackendContext } from '../backend.js';
import { isSoftware, nameOf, unavailable } from './adapter.js';
import { withBalls } from './balls.js';
import { BufferPool } from './buffers.js';
import { Device } from './device.js';
import type { Call } from './job.js';
import { move } from './move.js';
import { attach } from './resident.js';

export interface Gpu {
  readonly adapter: string;
  readonly software: boolean;
  readonly lost: boolean;
  begin(context: BackendContext): GpuCall;
  dispose(): void;
}

/** Device loss, failed allocations and validation errors reject with `gpu-failed`. */
export interface GpuCall extends Backend {
  stats(): Omit<GpuStats, 'shaderShare'>;
  /** Sends and reads back this many bytes and computes nothing, so that transfers can be timed alone. */
  move(bytesUp: number, bytesDown: number): Promise<void>;
  /** Frees or pools the call's buffers. */
  end(): void;
}

/** Products in one dispatch or submit. Watchdogs allow about two seconds; a GPU that does 10¹¹ a second needs 43 ms. */
export const WORK_LIMITS = { hardware: 2 ** 32, software: 2 ** 27 };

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
  return {
    adapter,
    software,
    get lost(): boolean {
      return device.loss !== undefined;
    },
    begin({ run, host }) {
      const counters = { submits: 0, readBacks: 0, bytesUploaded: 0, bytesDownloaded: 0 };
      const call: Call = {
        device,
        pool,
        run,
        counters,
        held: [],
        workLimit: WORK_LIMITS[software ? 'software' : 'hardware'],
      };
      return {
        name: 'gpu',
        attach: (cloud) => attach(call, cloud, host),
        withBalls: (items, norm, use) => withBalls(call, items, norm, use),
        move: (bytesUp, bytesDown) => move(call, bytesUp, bytesDown),
        stats: () => ({ adapter, software, ...counters }),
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
}

async function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  try {
    return await adapter.requestDevice({
      requiredFeatures: adapter.features?.has('shader-f16') ? ['shader-f16'] : [],
      requiredLimits: { maxStorageBufferBindingSize: adapter.limits.maxStorageBufferBindingSize },
    });
  } catch (error) {
    throw unavailable(
      `${nameOf(adapter.info)} gives no device (${messageOf(error)})`,
      'Update its driver, or use the backend "cpu".',
      error,
    );
  }
}
