import { openGpu } from '../backend/gpu/index.js';
import { UflError } from '../problem/errors.js';

/** An adapter, or a message that says why there is none and what to do. */
export type AdapterReport =
  { adapter: string; software: boolean; reason?: undefined } | { adapter: null; reason: string };

/** What the backend `gpu` would take, or without `allowSoftware` what `auto` would. */
export async function lookForAdapter(allowSoftware: boolean): Promise<AdapterReport> {
  try {
    const gpu = await openGpu({ allowSoftware });
    gpu.dispose();
    return { adapter: gpu.adapter, software: gpu.software };
  } catch (error) {
    if (error instanceof UflError && error.code === 'gpu-unavailable') return { adapter: null, reason: error.message };
    throw error;
  }
}
