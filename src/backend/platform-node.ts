import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { wrap } from 'comlink';
import { source } from '../generated/worker-node.js';
import { endpointOf } from './cpu/endpoint-node.js';
import { cpuQuota } from './cpu-quota-node.js';
import type { Platform, Thread } from './platform.js';

export { findAdapter } from './gpu/adapter-node.js';

let quota: number | undefined;

/** Deno counts its cores by the quota already, and would ask for permission to read it. */
const readQuota = (): number => (process.platform === 'linux' && !process.versions.deno ? cpuQuota() : Infinity);

export const platform: Platform = {
  cores: () => Math.min(availableParallelism(), Math.ceil((quota ??= readQuota()))),
  canShareMemory: () => true,
  startThread<Api>(): Thread<Api> {
    // The program's own flags, such as a loader or --input-type, are not meant for this script.
    const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`), { execArgv: [] });
    const remote = wrap<Api>(endpointOf(worker));
    worker.unref();
    return {
      remote,
      onDeath(listener) {
        worker.on('error', (error) => listener(error.message));
        worker.on('exit', (code) => listener(`it exited with code ${code}`));
      },
      terminate: () => void worker.terminate(),
    };
  },
  later(action, milliseconds) {
    const timer = setTimeout(action, milliseconds).unref();
    return () => clearTimeout(timer);
  },
};
