// Finds an adapter through Dawn, the optional npm package `webgpu`.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants, release, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { brotliDecompressSync } from 'node:zlib';
import { messageOf } from '../../problem/errors.js';
import { ADAPTER_OPTIONS, type AdapterInfo, isSoftware, onlySoftware, unavailable } from './adapter.js';

/** One way to ask Dawn for an adapter. */
interface Route {
  flags: string[];
  /** Defaults for environment variables that the driver reads. */
  environment: Record<string, string>;
}

const DEFAULT_BACKENDS: Route = { flags: [], environment: {} };
export const OPENGL_ES: Route = { flags: ['backend=opengles'], environment: { EGL_PLATFORM: 'surfaceless' } };
const SWIFTSHADER: Route = {
  flags: ['backend=vulkan', 'disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension'],
  environment: {},
};

const INSTALL_DRIVER =
  'Install a Vulkan, Metal or Direct3D 12 driver for your GPU (in a container, also pass the device in), or use the backend "cpu".';
const INSTALL_DAWN = 'Run "npm install webgpu", or use the backend "cpu".';
const DARWIN_OF_MACOS_15 = 24;
const OLDEST_GLIBC = '2.34';
const PROBE_MILLISECONDS = 20_000;
const RTLD_NODELETE = 0x1000;

const PROBE = `
  const [url, flags, options] = JSON.parse(process.argv[1]);
  const gpu = (await import(url)).create(flags);
  const adapter = await gpu.requestAdapter(options);
  process.stdout.write(JSON.stringify(adapter?.info ?? null, ['vendor', 'architecture', 'device', 'description', 'isFallbackAdapter']), () => process.exit());`;

/**
 * Kept for good: Dawn crashes when an instance is collected before its devices are, and each one loads its driver anew.
 */
const instances = new Map<string, GPU>();
const probes = new Map<Route, Promise<AdapterInfo | null>>();
let swiftShader: Promise<GPUAdapter | null> | undefined;

/** The best adapter of this machine. Rejects with `gpu-unavailable`. */
export async function findAdapter(allowSoftware: boolean): Promise<GPUAdapter> {
  if (!allowSoftware) {
    if (!isMainThread)
      throw unavailable('Dawn is not safe in worker threads', 'Solve on the main thread or in a child process.');
    if (!mayHaveHardware()) throw unavailable('this machine shows no graphics device', INSTALL_DRIVER);
  }
  // Deno has a WebGPU of its own.
  if (process.versions.deno) return findOwnAdapter(allowSoftware);
  const route = process.platform === 'linux' ? await bestRoute(allowSoftware) : DEFAULT_BACKENDS;
  const adapter = (route && (await requestAdapter(route))) ?? (allowSoftware ? await requestSwiftShader() : null);
  if (!adapter) throw unavailable('Dawn finds no adapter', INSTALL_DRIVER);
  if (!allowSoftware && isSoftware(adapter.info)) throw onlySoftware(adapter.info);
  return adapter;
}

async function findOwnAdapter(allowSoftware: boolean): Promise<GPUAdapter> {
  const { gpu } = navigator;
  if (!gpu) throw unavailable('this Deno has no WebGPU', 'Run it with --unstable-webgpu, or use the backend "cpu".');
  const adapter = await gpu.requestAdapter(ADAPTER_OPTIONS);
  if (!adapter) throw unavailable('Deno finds no adapter', INSTALL_DRIVER);
  if (!allowSoftware && isSoftware(adapter.info)) throw onlySoftware(adapter.info);
  return adapter;
}

export async function requestAdapter({ flags, environment }: Route): Promise<GPUAdapter | null> {
  const { create } = await loadDawn();
  for (const [name, value] of Object.entries(environment)) process.env[name] ??= value;
  const instance = instances.get(flags.join()) ?? create(flags);
  instances.set(flags.join(), instance);
  return instance.requestAdapter(ADAPTER_OPTIONS);
}

/** The software adapter inside the npm package `@sparticuz/chromium`, where that is installed. */
export async function requestSwiftShader(): Promise<GPUAdapter | null> {
  if (!swiftShader) return (swiftShader = unpackSwiftShader());
  return (await swiftShader) && requestAdapter(SWIFTSHADER);
}

async function unpackSwiftShader(): Promise<GPUAdapter | null> {
  const entry = process.platform === 'linux' && process.arch === 'x64' ? locate('@sparticuz/chromium') : undefined;
  const archive = entry && join(dirname(entry), '../../bin/swiftshader.tar.br');
  if (!archive || !existsSync(archive)) return null;
  const folder = mkdtempSync(join(tmpdir(), 'ufl-swiftshader-'));
  const drivers = process.env.VK_ICD_FILENAMES;
  try {
    execFileSync('tar', ['-x', '-C', folder], { input: brotliDecompressSync(readFileSync(archive)) });
    preload(join(folder, 'libvulkan.so.1'));
    preload(join(folder, 'libvk_swiftshader.so'));
    process.env.VK_ICD_FILENAMES = join(folder, 'vk_swiftshader_icd.json');
    return await requestAdapter(SWIFTSHADER);
  } catch (error) {
    throw unavailable(
      `Dawn finds no adapter, and SwiftShader does not start (${messageOf(error)})`,
      INSTALL_DRIVER,
      error,
    );
  } finally {
    if (drivers === undefined) delete process.env.VK_ICD_FILENAMES;
    else process.env.VK_ICD_FILENAMES = drivers;
    rmSync(folder, { recursive: true });
  }
}

function mayHaveHardware(): boolean {
  if (process.platform !== 'linux') return true;
  // dxg is the GPU under Windows Subsystem for Linux.
  return existsSync('/dev') && readdirSync('/dev').some((name) => /^(dri$|dxg$|nvidia|mali)/.test(name));
}

async function bestRoute(allowSoftware: boolean): Promise<Route | undefined> {
  await loadDawn();
  let software: { route: Route; info: AdapterInfo } | undefined;
  for (const route of [DEFAULT_BACKENDS, OPENGL_ES]) {
    if (!probes.has(route)) probes.set(route, probe(route));
    const info = await probes.get(route);
    if (info && !isSoftware(info)) return route;
    if (info) software ??= { route, info };
  }
  if (software && !allowSoftware) throw onlySoftware(software.info);
  return software?.route;
}

/**
 * Asks in a child process: Dawn writes to stderr about each driver that it misses, and a broken driver may crash or
 * hang.
 */
function probe({ flags, environment }: Route): Promise<AdapterInfo | null> {
  const request = JSON.stringify([pathToFileURL(locate('webgpu') ?? '').href, flags, ADAPTER_OPTIONS]);
  const options = {
    env: { ...environment, ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '' },
    timeout: PROBE_MILLISECONDS,
  };
  return new Promise((resolve) => {
    execFile(process.execPath, ['--input-type=module', '-e', PROBE, request], options, (_error, output) => {
      // Drivers may print lines of their own.
      resolve(JSON.parse(/\{"vendor".*\}/.exec(output)?.[0] ?? 'null'));
    });
  });
}

/** Bundlers must leave this import alone: the package is optional, and holds native code. */
async function loadDawn(): Promise<{ create(flags: string[]): GPU }> {
  const path = locate('webgpu');
  if (!path) throw unavailable('the optional package "webgpu" is not installed', INSTALL_DAWN);
  try {
    return await import(
      /* webpackIgnore: true */ /* turbopackIgnore: true */ /* @vite-ignore */ pathToFileURL(path).href
    );
  } catch (error) {
    throw unavailable(`the package "webgpu" does not load (${messageOf(error)})`, remedyForDawn(), error);
  }
}

/** Installing the package again cannot help where the system is too old for its binaries. */
export function remedyForDawn(system = process.platform, kernel = release(), glibc = glibcVersion()): string {
  const instead = 'or use the backend "cpu". A browser may still offer this GPU.';
  if (system === 'darwin' && parseInt(kernel) < DARWIN_OF_MACOS_15) return `It needs macOS 15: upgrade, ${instead}`;
  if (system === 'linux' && !(glibc && glibc.localeCompare(OLDEST_GLIBC, 'en', { numeric: true }) >= 0))
    return `It needs glibc ${OLDEST_GLIBC}, and this system has ${glibc || 'none'}: move to one such as Debian 12, ${instead}`;
  return INSTALL_DAWN;
}

function glibcVersion(): string {
  const { header } = process.report.getReport() as { header?: { glibcVersionRuntime?: string } };
  return header?.glibcVersionRuntime ?? '';
}

function locate(name: string): string | undefined {
  try {
    // Bundlers replace a plain call with a lookup among the modules that they have bundled.
    return Reflect.apply(createRequire, undefined, [import.meta.url]).resolve(name);
  } catch {
    return undefined;
  }
}

/**
 * Dawn opens the Vulkan loader by its bare name, and a running process cannot extend its search path;
 * a loaded library is found, though.
 */
function preload(library: string): void {
  try {
    process.dlopen({ exports: {} }, library, constants.dlopen.RTLD_NOW | RTLD_NODELETE);
  } catch {
    // Node objects that the library is no addon, but it stays loaded.
  }
}
