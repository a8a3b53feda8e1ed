// What is kept for as long as a WebGPU device lives: its pipelines, and the watch for its loss.
import { messageOf, UflError } from '../../problem/errors.js';
import type { Kernel } from './kernels.js';

const ERROR_FILTERS = ['validation', 'internal', 'out-of-memory'] as const;
const LARGEST_BUFFER = 2 ** 28;
const LARGEST_BINDING = 2 ** 30;

const devices = new WeakMap<GPUDevice, Device>();

export function gpuFailed(cause: unknown): UflError {
  if (cause instanceof UflError) return cause;
  return new UflError('gpu-failed', `The GPU failed: ${messageOf(cause).trim().split('\n')[0].replace(/\.$/, '')}.`, {
    cause,
  });
}

export class Device {
  /** Set once the device is lost. */
  loss: UflError | undefined;
  /** The most bytes that a shader can reach in one buffer. */
  readonly bindingLimit: number;
  /** The most bytes that are put in one buffer where data can be cut into several. */
  readonly bufferLimit: number;
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private readonly waiting = new Set<(loss: UflError) => void>();

  /** A caller's device keeps its pipelines from one solver to the next. */
  static of(raw: GPUDevice): Device {
    const device = devices.get(raw) ?? new Device(raw);
    devices.set(raw, device);
    return device;
  }

  private constructor(readonly raw: GPUDevice) {
    this.bindingLimit = Math.min(LARGEST_BINDING, raw.limits.maxStorageBufferBindingSize, raw.limits.maxBufferSize);
    this.bufferLimit = Math.min(LARGEST_BUFFER, this.bindingLimit);
    void raw.lost.then(({ message, reason }) => {
      this.loss = gpuFailed(`its device was lost (${message.trim().split('\n')[0] || reason})`);
      for (const reject of this.waiting) reject(this.loss);
    });
  }

  /** Waits for the device, but not beyond its loss. A race against `lost` would leak a reaction each time. */
  wait<Result>(pending: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.loss) reject(this.loss);
      this.waiting.add(reject);
      pending
        .then(resolve, (error) => reject(this.loss ?? gpuFailed(error)))
        .finally(() => this.waiting.delete(reject));
    });
  }

  /**
   * Runs `calls` and adds the device's verdicts on them to `checks`. Error scopes never span an await,
   * so they cannot catch what a concurrent call or the device's owner does.
   */
  guard<Result>(checks: Promise<GPUError | null>[], calls: () => Result): Result {
    for (const filter of ERROR_FILTERS) this.raw.pushErrorScope(filter);
    try {
      return calls();
    } catch (error) {
      throw this.loss ?? gpuFailed(error);
    } finally {
      checks.push(...ERROR_FILTERS.map(() => this.raw.popErrorScope().catch((error) => error as GPUError)));
    }
  }

  /** Starts to compile, once. Those that are asked for together compile side by side. */
  pipeline({ key, code }: Kernel): Promise<GPUComputePipeline> {
    let pipeline = this.pipelines.get(key);
    if (!pipeline) {
      // A faulty module also fails the pipeline, which reports it.
      pipeline = this.guard([], () => {
        const module = this.raw.createShaderModule({ code: code() });
        return this.raw.createComputePipelineAsync({
          label: key,
          layout: 'auto',
          compute: { module, entryPoint: 'main' },
        });
      });
      this.pipelines.set(key, pipeline);
      pipeline.catch(() => this.pipelines.delete(key));
    }
    return pipeline;
  }
}
