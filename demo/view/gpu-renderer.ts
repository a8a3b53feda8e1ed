import { STRIDE } from '../scene.js';
import { clamp } from './camera.js';
import { createPasses, DEPTH_FORMAT, FRAME_BYTES, frameUniforms, TAG_FORMAT, type Passes } from './gpu-passes.js';
import { Pacer } from './pacer.js';
import { hasPlainMarkers, type Frame, type Renderer } from './renderer.js';

/** While the camera moves, a frame draws as many points as the device keeps up with. The rest follow when it stops. */
const LEAST_BATCH = 150_000;
/** A larger copy would hold up the page. */
const UPLOAD_ELEMENTS = 1 << 19;

type Elements = Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>;

/** A storage buffer that follows whichever array it is shown. */
class Mirror {
  private source?: Elements;
  private buffer?: GPUBuffer;
  private copied = 0;

  constructor(private readonly device: GPUDevice) {}

  /** Copies the first `length` elements of `source`, unless they are there already. */
  async bind(source: Elements, length = source.length): Promise<GPUBufferBinding> {
    const { device } = this;
    if (!this.buffer || source !== this.source) {
      this.buffer?.destroy();
      const size = clamp(source.byteLength, 4 * STRIDE, device.limits.maxStorageBufferBindingSize);
      this.buffer = device.createBuffer({ size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST });
      this.source = source;
      this.copied = 0;
    }
    while (this.copied < length) {
      const elements = Math.min(UPLOAD_ELEMENTS, length - this.copied);
      device.queue.writeBuffer(this.buffer, 4 * this.copied, source, this.copied, elements);
      this.copied += elements;
      if (elements === UPLOAD_ELEMENTS) await new Promise(requestAnimationFrame);
    }
    return { buffer: this.buffer };
  }
}

class GpuRenderer implements Renderer {
  readonly name = 'WebGPU';
  readonly capacity: number;
  private readonly uniforms: GPUBuffer;
  private readonly mirrors: Mirror[];
  /** The tag and the depth of each pixel. They last from frame to frame, so that points can be added. */
  private targets: GPUTexture[] = [];
  private batch = LEAST_BATCH;
  private drawn = 0;
  private readonly pacer: Pacer;

  constructor(
    private readonly device: GPUDevice,
    private readonly context: GPUCanvasContext,
    private readonly passes: Passes,
    reportDelay: number,
  ) {
    this.pacer = new Pacer(reportDelay);
    this.capacity = Math.floor(device.limits.maxStorageBufferBindingSize / (4 * STRIDE));
    this.uniforms = device.createBuffer({ size: FRAME_BYTES, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
    this.mirrors = Array.from({ length: 4 }, () => new Mirror(device));
  }

  async draw(frame: Frame): Promise<boolean> {
    const { device, passes, mirrors } = this;
    const { cloud, tags, markers } = frame.scene;
    const canvas = this.context.canvas as HTMLCanvasElement;
    const total = Math.min(tags.length, this.capacity);
    const markerCount = hasPlainMarkers(frame) ? Math.min(markers.colours.length, this.capacity) : 0;
    const first = frame.fresh ? 0 : this.drawn;
    const end = Math.min(total, first + this.batch * (frame.fresh ? 1 : 3));

    const pointBuffers = [await mirrors[0].bind(cloud.points, STRIDE * end), await mirrors[1].bind(tags, end)];
    const markerBuffers = [
      await mirrors[2].bind(markers.points, STRIDE * markerCount),
      await mirrors[3].bind(markers.colours, markerCount),
    ];
    const uniforms = { buffer: this.uniforms };
    const [tagView, depthView] = this.targetsFor(canvas).map((texture) => texture.createView());
    device.queue.writeBuffer(this.uniforms, 0, frameUniforms(frame, canvas));

    const encoder = device.createCommandEncoder();
    const loadOp = frame.fresh ? 'clear' : 'load';
    const plotting = encoder.beginRenderPass({
      colorAttachments: [{ view: tagView, loadOp, storeOp: 'store' }],
      depthStencilAttachment: { view: depthView, depthClearValue: 1, depthLoadOp: loadOp, depthStoreOp: 'store' },
    });
    if (end > first) passes.points(plotting, [uniforms, ...pointBuffers], first, end);
    plotting.end();
    const painting = encoder.beginRenderPass({
      colorAttachments: [{ view: this.context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    passes.shade(painting, [uniforms, tagView, depthView], 0, 1);
    if (markerCount > 0) passes.markers(painting, [uniforms, ...markerBuffers, depthView], 0, markerCount);
    painting.end();

    device.queue.submit([encoder.finish()]);
    const headroom = await this.pacer.follow(device.queue.onSubmittedWorkDone(), frame.fresh);
    this.batch = Math.max(LEAST_BATCH, Math.min(total, Math.round(this.batch * headroom)));
    this.drawn = end;
    return end === total;
  }

  finished(): Promise<unknown> {
    return this.pacer.last;
  }

  private targetsFor({ width, height }: HTMLCanvasElement): GPUTexture[] {
    if (this.targets[0]?.width === width && this.targets[0].height === height) return this.targets;
    for (const texture of this.targets) texture.destroy();
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.targets = ([TAG_FORMAT, DEPTH_FORMAT] as const).map((format) =>
      this.device.createTexture({ size: [width, height], format, usage }),
    );
    return this.targets;
  }
}

/** Gives nothing where the browser has no WebGPU. */
export async function createGpuRenderer(canvas: HTMLCanvasElement, onLost: () => void): Promise<Renderer | undefined> {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) return undefined;
  const device = await adapter.requestDevice();
  const format = navigator.gpu.getPreferredCanvasFormat();
  const passes = await createPasses(device, format);
  const context = canvas.getContext('webgpu') as GPUCanvasContext;
  context.configure({ device, format, alphaMode: 'premultiplied' });
  void device.lost.then(onLost);
  const asked = performance.now();
  await device.queue.onSubmittedWorkDone();
  return new GpuRenderer(device, context, passes, performance.now() - asked);
}
