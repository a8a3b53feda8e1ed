// The two software adapters, and a watch on what is done with a device.
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { OPENGL_ES, requestAdapter, requestSwiftShader } from '../../src/backend/gpu/adapter-node.ts';
import { available } from './shared-data.js';

const ADAPTERS = {
  SwiftShader: { request: requestSwiftShader, remedy: 'run "npm install" on x64 Linux.' },
  llvmpipe: {
    request: () =>
      requestAdapter({ ...OPENGL_ES, environment: { ...OPENGL_ES.environment, LIBGL_ALWAYS_SOFTWARE: '1' } }),
    remedy: "install Debian's libegl1, libgles2, libegl-mesa0 and libgl1-mesa-dri.",
  },
};

/** A device with the default limits of compatibility mode, or undefined where the tests are to be skipped. */
export async function softwareDevice(name) {
  const adapter = await ADAPTERS[name].request().catch(() => null);
  return available(adapter?.info.device.includes(name.toLowerCase()), name, ADAPTERS[name].remedy)
    ? adapter.requestDevice()
    : undefined;
}

/** Dawn's adapter that checks every call and offers every feature, but runs no shader. */
export async function nullAdapter() {
  const adapter = await requestAdapter({ flags: ['backend=null'], environment: {} }).catch(() => null);
  return available(adapter, 'Dawn', 'run "npm install".') ? adapter : undefined;
}

/** The environment in which Deno finds lavapipe. It is the one software adapter here with 16-bit floats. */
export function vulkanEnvironment() {
  const driver = '/usr/share/vulkan/icd.d/lvp_icd.x86_64.json';
  const found = available(existsSync(driver), 'lavapipe', "install Debian's mesa-vulkan-drivers and libvulkan1.");
  return found ? { VK_ICD_FILENAMES: driver, DENO_WEBGPU_BACKEND: 'vulkan', XDG_RUNTIME_DIR: tmpdir() } : undefined;
}

/** Runs `observe` on each result of a method. The method is replaced on the object itself, as Dawn accepts no proxy. */
function after(object, method, observe) {
  const original = object[method].bind(object);
  object[method] = (...parameters) => {
    const result = original(...parameters);
    observe(result, ...parameters);
    return result;
  };
}

/**
 * A stand-in for `device` that counts, apart from the product's own counters. `bindingLimit` lowers the limit that it reports.
 * Allocations for which `seen.failAllocation(descriptor)` is true fail on the device.
 */
export function watchDevice(
  device,
  { bindingLimit = device.limits.maxStorageBufferBindingSize, adapterInfo = device.adapterInfo } = {},
) {
  const seen = {
    buffersMade: 0,
    liveBuffers: new Set(),
    pipelines: 0,
    submits: 0,
    /** The submits after which the host mapped a buffer or asked whether the device is done. */
    waits: new Set(),
    bytesWritten: 0,
    bytesRead: 0,
    largestBinding: 0,
    dispatches: [],
    reads: [],
    writes: [],
  };
  const queue = Object.fromEntries(
    ['submit', 'writeBuffer', 'onSubmittedWorkDone'].map((name) => [name, device.queue[name].bind(device.queue)]),
  );
  const methods = [
    'createShaderModule',
    'createComputePipelineAsync',
    'createBindGroup',
    'createCommandEncoder',
    'pushErrorScope',
    'popErrorScope',
    'destroy',
  ];
  const watched = {
    ...Object.fromEntries(methods.map((name) => [name, device[name].bind(device)])),
    createBuffer: (descriptor) =>
      device.createBuffer(seen.failAllocation?.(descriptor) ? { ...descriptor, size: 2 ** 50 } : descriptor),
    limits: { maxStorageBufferBindingSize: bindingLimit, maxBufferSize: device.limits.maxBufferSize },
    lost: device.lost,
    features: device.features,
    adapterInfo,
    queue,
  };
  let params;
  let unsubmitted = [];
  let boundRows;
  after(watched, 'createBuffer', (buffer) => {
    seen.buffersMade++;
    seen.liveBuffers.add(buffer);
    after(buffer, 'destroy', () => seen.liveBuffers.delete(buffer));
    after(buffer, 'mapAsync', () => seen.waits.add(seen.submits));
    after(buffer, 'getMappedRange', ({ byteLength }) => {
      seen.bytesRead += byteLength;
      seen.reads.push({ submit: seen.submits - 1, bytes: byteLength });
    });
  });
  after(watched, 'createComputePipelineAsync', () => seen.pipelines++);
  after(watched, 'createBindGroup', (_group, { entries }) => {
    boundRows = entries[1].resource.buffer;
    for (const { resource } of entries.slice(1))
      seen.largestBinding = Math.max(seen.largestBinding, resource.buffer.size);
  });
  after(watched, 'createCommandEncoder', (encoder) =>
    after(encoder, 'beginComputePass', (pass) => {
      after(pass, 'setPipeline', (_, { label }) => unsubmitted.push({ kernel: label }));
      after(pass, 'setBindGroup', () => (unsubmitted.at(-1).rowBuffer = boundRows));
    }),
  );
  after(queue, 'writeBuffer', (_, buffer, _offset, data) => {
    seen.writes.push({ buffer, bytes: data.byteLength, submit: seen.submits });
    seen.bytesWritten += data.byteLength;
    params = { data: data.buffer, start: data.byteOffset };
  });
  after(queue, 'onSubmittedWorkDone', () => seen.waits.add(seen.submits));
  // The last write before a submit holds a `Params` of common.wgsl for each dispatch.
  after(queue, 'submit', () => {
    unsubmitted.forEach(({ kernel, rowBuffer }, index) => {
      const words = new Uint32Array(params.data, params.start + 256 * index, 17);
      const [rows, columns, quads] = [words[3] - words[2], words[11] - words[10], words[16]];
      seen.dispatches.push({
        kernel,
        rowBuffer,
        submit: seen.submits,
        products:
          /nearest|within|project/.test(kernel) && !/listed|doubted/.test(kernel) ? rows * columns * 4 * quads : 0,
      });
    });
    unsubmitted = [];
    seen.submits++;
    seen.onSubmit?.();
  });
  return { device: watched, seen };
}
