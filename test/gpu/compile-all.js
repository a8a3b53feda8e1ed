// Compiles shaders on a device and lists its objections. It runs in Node and in Deno.

/** `kernels` holds a `key` and a `code` for each. */
export async function objectionsTo(adapter, kernels) {
  const requiredFeatures = ['shader-f16'];
  const device = await adapter.requestDevice({ requiredFeatures });
  const objections = [];
  for (const { key, code } of kernels) {
    device.pushErrorScope('validation');
    device.pushErrorScope('internal');
    const module = device.createShaderModule({ code });
    device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint: 'main' } });
    const error = (await Promise.all([device.popErrorScope(), device.popErrorScope()])).find(Boolean);
    if (error) objections.push({ key, message: error.message });
  }
  device.destroy();
  return objections;
}
