// Records what a real device sends back, and plays it again from a device that takes no time.

/** The probe reads one word at a time, and no solve does. */
const isOfProbe = (bytes) => bytes === 4;

/** Makes `device` log each read-back of a solve into the array that is returned. */
export function recordReads(device) {
  const reads = [];
  const createBuffer = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => {
    const buffer = createBuffer(descriptor);
    const getMappedRange = buffer.getMappedRange.bind(buffer);
    buffer.getMappedRange = (...range) => {
      const bytes = getMappedRange(...range);
      if (!isOfProbe(bytes.byteLength)) reads.push(bytes.slice(0));
      return bytes;
    };
    return buffer;
  };
  return reads;
}

/**
 * A device that runs no shader and answers with `reads`, in their order. It copies what is written to it once, as a
 * driver must. `limits` are those of the recording.
 */
export function replayDevice(reads, limits) {
  const nothing = () => undefined;
  const seen = { dispatches: 0 };
  const staging = new Uint8Array(2 ** 26);
  let [next, staged] = [0, 0];
  const nextRead = (_offset, bytes) => {
    if (reads[next]?.byteLength === bytes) return reads[next++];
    if (isOfProbe(bytes)) return new ArrayBuffer(bytes);
    throw new Error(`Read ${next} is not the one that was recorded.`);
  };
  const writeBuffer = (_buffer, _offset, { buffer, byteOffset, byteLength }) => {
    for (let done = 0; done < byteLength;) {
      const size = Math.min(byteLength - done, staging.length - staged);
      staging.set(new Uint8Array(buffer, byteOffset + done, size), staged);
      staged = (staged + size) % staging.length;
      done += size;
    }
  };
  const pass = {
    setPipeline: nothing,
    setBindGroup: nothing,
    dispatchWorkgroups: () => seen.dispatches++,
    end: nothing,
  };
  const encoder = { beginComputePass: () => pass, clearBuffer: nothing, copyBufferToBuffer: nothing, finish: nothing };
  const mapping = { mapAsync: async () => undefined, getMappedRange: nextRead, unmap: nothing, destroy: nothing };
  const device = {
    adapterInfo: { vendor: 'replay' },
    limits,
    lost: new Promise(nothing),
    queue: { submit: nothing, writeBuffer, onSubmittedWorkDone: async () => undefined },
    createBuffer: ({ size, usage }) => ({ size, usage, ...mapping }),
    createShaderModule: nothing,
    createComputePipelineAsync: async () => ({ getBindGroupLayout: nothing }),
    createBindGroup: nothing,
    createCommandEncoder: () => encoder,
    pushErrorScope: nothing,
    popErrorScope: async () => null,
  };
  staging.fill(1);
  return { device, seen };
}
