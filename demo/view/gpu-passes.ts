import { STRIDE, TAG_COLOURS } from '../scene.js';
import { DEPTH_REACH } from './camera.js';
import frameSource from './frame.wgsl';
import markersSource from './markers.wgsl';
import pointsSource from './points.wgsl';
import { markerRadius, pointRadius, type Frame } from './renderer.js';
import shadeSource from './shade.wgsl';
import { channelsOf } from './theme.js';

export const TAG_FORMAT = 'r32uint';
export const DEPTH_FORMAT = 'depth32float';
export const FRAME_BYTES = 4 * (2 * 16 + 12 + 4 * (2 + TAG_COLOURS));

/** Records triangles `first` up to `end`, with `resources` bound in the order of the shader's bindings. */
export type Pass = (encoder: GPURenderPassEncoder, resources: GPUBindingResource[], first: number, end: number) => void;
export type Passes = Record<'points' | 'shade' | 'markers', Pass>;

export async function createPasses(device: GPUDevice, format: GPUTextureFormat): Promise<Passes> {
  async function createPass(
    source: string,
    target: GPUColorTargetState,
    depthStencil?: GPUDepthStencilState,
  ): Promise<Pass> {
    const module = device.createShaderModule({ code: `const TAG_COLOURS = ${TAG_COLOURS}u;\n${frameSource}${source}` });
    const pipeline = await device.createRenderPipelineAsync({
      layout: 'auto',
      vertex: { module },
      fragment: { module, targets: [target] },
      depthStencil,
    });
    const layout = pipeline.getBindGroupLayout(0);
    return (encoder, resources, first, end) => {
      encoder.setPipeline(pipeline);
      encoder.setBindGroup(
        0,
        device.createBindGroup({ layout, entries: resources.map((resource, binding) => ({ binding, resource })) }),
      );
      encoder.draw(3 * (end - first), 1, 3 * first);
    };
  }
  const over: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };
  const [points, shade, markers] = await Promise.all([
    createPass(
      pointsSource,
      { format: TAG_FORMAT },
      { format: DEPTH_FORMAT, depthWriteEnabled: true, depthCompare: 'less' },
    ),
    createPass(shadeSource, { format }),
    createPass(markersSource, { format, blend: { color: over, alpha: over } }),
  ]);
  return { points, shade, markers };
}

/** The `Frame` struct of frame.wgsl. */
export function frameUniforms(frame: Frame, canvas: HTMLCanvasElement): Float32Array<ArrayBuffer> {
  const { scene, camera, theme, marker, group } = frame;
  const ratio = canvas.width / camera.width;
  const channels = (colour: string): number[] => [...channelsOf(colour).map((channel) => channel / 255), 1];
  return new Float32Array([
    ...camera.view,
    ...camera.viewProjection,
    canvas.width,
    canvas.height,
    ratio * camera.pixelsPerUnit,
    ratio,
    ratio * pointRadius(frame, scene.cloud.points.length / STRIDE),
    ratio * markerRadius(camera, scene.markers.colours.length),
    2 * DEPTH_REACH,
    Number(camera.shape === 'globe'),
    marker,
    group,
    // A colour starts at a multiple of four numbers.
    ...[0, 0],
    ...[theme.ink, theme.paper, ...theme.palette].flatMap(channels),
  ]);
}
