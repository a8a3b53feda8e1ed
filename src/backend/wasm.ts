import { messageOf, UflError } from '../problem/errors.js';

/** The smallest module. Only a host that forbids WebAssembly altogether refuses it. */
const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** A module whose one function, from a vector to a vector, is `i16x8.relaxed_dot_i8x16_i7x16_s`. */
const RELAXED_MODULE = [
  ...EMPTY_MODULE,
  ...[1, 6, 1, 0x60, 1, 0x7b, 1, 0x7b],
  ...[3, 2, 1, 0],
  ...[10, 11, 1, 9, 0, 0x20, 0, 0x20, 0, 0xfd, 0x92, 0x02, 0x0b],
];

export function hasRelaxedSimd(): boolean {
  return typeof WebAssembly !== 'undefined' && WebAssembly.validate(Uint8Array.from(RELAXED_MODULE));
}

/** Compiles a module that the build embedded as text. Rejects with `wasm-unavailable`. */
export async function compileWasm(base64: string): Promise<WebAssembly.Module> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    return await WebAssembly.compile(bytes);
  } catch (cause) {
    await requireWasm();
    const message = `The solver needs WebAssembly with SIMD and atomics, which does not compile here (${messageOf(cause)}). Use a newer browser or runtime.`;
    throw new UflError('wasm-unavailable', message, { cause });
  }
}

/** Rejects if the host forbids WebAssembly. Each browser words its refusal differently, so this finds out by trying. */
export async function requireWasm(): Promise<void> {
  try {
    await WebAssembly.compile(Uint8Array.from(EMPTY_MODULE));
  } catch (cause) {
    const message =
      typeof WebAssembly === 'undefined'
        ? "WebAssembly is switched off here. Leave the browser's lockdown mode, or run Node without --jitless."
        : "WebAssembly may not be compiled here. Add 'wasm-unsafe-eval' to script-src in the page's Content-Security-Policy.";
    throw new UflError('wasm-unavailable', message, { cause });
  }
}
