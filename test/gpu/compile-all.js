// Compiles shaders on a device and lists its objections. Node imports this, and Deno runs it with a file of shaders.

/** `kernels` holds a `key` and a `code` for each. */
export async function objectionsTo(adapter, kernels) {
  const requiredFeatures = ['shader-f16', 'subgroups'].filter((feature) => adapter.features.has(feature));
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

if (globalThis.Deno) {
  const { args, readTextFileSync } = globalThis.Deno;
  const kernels = JSON.parse(readTextFileSync(args[0]));
  console.log(JSON.stringify(await objectionsTo(await navigator.gpu.requestAdapter(), kernels)));
}
