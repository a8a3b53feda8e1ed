import { wrap } from 'comlink';
import { source } from '../generated/worker-browser.js';
import type { Platform, Thread } from './platform.js';

export { findAdapter } from './gpu/adapter-browser.js';

let scriptUrl: string | undefined;

export const platform: Platform = {
  cores: () => globalThis.navigator?.hardwareConcurrency ?? 1,
  canShareMemory: () => globalThis.crossOriginIsolated === true && typeof Worker === 'function',
  startThread<Api>(): Thread<Api> {
    // A script from a Blob needs no help from a bundler.
    const worker = new Worker((scriptUrl ??= URL.createObjectURL(new Blob([source], { type: 'text/javascript' }))));
    return {
      remote: wrap<Api>(worker),
      onDeath: (listener) =>
        worker.addEventListener('error', (event) => listener(event.message ?? 'its script was refused')),
      terminate: () => worker.terminate(),
    };
  },
  later(action, milliseconds) {
    const timer = setTimeout(action, milliseconds);
    return () => clearTimeout(timer);
  },
};
