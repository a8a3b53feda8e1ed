import { UflError } from '../../problem/errors.js';

export type AdapterInfo = Partial<
  Pick<GPUAdapterInfo, 'vendor' | 'architecture' | 'device' | 'description' | 'isFallbackAdapter'>
>;

/** Core adapters also answer this request, and older hardware answers no other. */
export const ADAPTER_OPTIONS: GPURequestAdapterOptions = {
  featureLevel: 'compatibility',
  powerPreference: 'high-performance',
};

/** llvmpipe does not call itself a fallback adapter, so names count too. */
const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|softpipe|basic.render|\bwarp\b|software/i;

export function nameOf({ vendor, architecture, device, description }: AdapterInfo = {}): string {
  const name = device && !device.startsWith('0x') ? device : description || `${vendor ?? ''} ${architecture ?? ''}`;
  return name.replace(/-/g, ' ').trim() || 'unnamed adapter';
}

export function isSoftware(info: AdapterInfo = {}): boolean {
  return (
    info.isFallbackAdapter === true ||
    SOFTWARE_NAMES.test([info.vendor, info.architecture, info.device, info.description].join(' '))
  );
}

export function unavailable(reason: string, remedy: string, cause?: unknown): UflError {
  return new UflError('gpu-unavailable', `No GPU can be used: ${reason}. ${remedy}`, { cause });
}

export function onlySoftware(info: AdapterInfo): UflError {
  return unavailable(
    `the only adapter, ${nameOf(info)}, is software and slower than the CPU backend`,
    'Install a GPU driver, or choose the backend "gpu" to use it anyway.',
  );
}
