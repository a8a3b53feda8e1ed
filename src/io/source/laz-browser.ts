// The decoder's WebAssembly is part of the bundle, so that a page fetches nothing and a bundler needs no asset rule.
import { createLazPerf } from 'laz-perf/lib/web/index.js';
import wasmBinary from 'laz-perf/lib/web/laz-perf.wasm' with { type: 'bytes' };
import { requireWasm } from '../../backend/wasm.js';
import type { LazModule } from './source.js';

export async function loadLaz(): Promise<LazModule> {
  await requireWasm();
  return createLazPerf({ wasmBinary, printErr: () => undefined });
}
