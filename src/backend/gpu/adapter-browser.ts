import { ADAPTER_OPTIONS, isSoftware, onlySoftware, unavailable } from './adapter.js';

/** The browser's best adapter. Rejects with `gpu-unavailable`. */
export async function findAdapter(allowSoftware: boolean): Promise<GPUAdapter> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu)
    throw unavailable(
      'this page has no WebGPU',
      'Use a current browser, and serve the page over HTTPS or from localhost.',
    );
  const adapter = await gpu.requestAdapter(ADAPTER_OPTIONS);
  if (!adapter)
    throw unavailable(
      'the browser offers no WebGPU adapter',
      'Turn on hardware acceleration in its settings, or update the GPU driver.',
    );
  if (!allowSoftware && isSoftware(adapter.info)) throw onlySoftware(adapter.info);
  return adapter;
}
