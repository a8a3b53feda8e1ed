import { TAG_COLOURS } from '../scene.js';
import { hasPlainMarkers, markerRadius, pointRadius, type Frame, type Renderer } from './renderer.js';
import { channelsOf } from './theme.js';

const MOST_MARKERS = 2000;

/** Draws a sample of the points where there is no WebGPU. */
export class CanvasRenderer implements Renderer {
  readonly name = 'a 2-D canvas';
  readonly capacity = 25_000;
  private readonly context: CanvasRenderingContext2D;
  /** Kept from frame to frame: megabytes of fresh memory can hold up the page. */
  private image?: ImageData;

  constructor(canvas: HTMLCanvasElement) {
    this.context = canvas.getContext('2d') as CanvasRenderingContext2D;
  }

  async draw(frame: Frame): Promise<boolean> {
    const { context } = this;
    const { camera } = frame;
    const ratio = context.canvas.width / camera.width;
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.drawPoints(frame, ratio);
    if (hasPlainMarkers(frame)) this.drawMarkers(frame);
    return true;
  }

  /** Writes the pixels itself: a call to the context for each point would hold up the page. */
  private drawPoints(frame: Frame, ratio: number): void {
    const { scene, camera, theme, group } = frame;
    const { cloud, tags } = scene;
    const { width, height } = this.context.canvas;
    if (this.image?.width !== width || this.image.height !== height) this.image = new ImageData(width, height);
    const { image } = this;
    const pixels = new Uint32Array(image.data.buffer).fill(0);
    const pixelsOf = (alpha: number): Uint32Array =>
      new Uint32Array(Uint8Array.from(theme.palette.flatMap((colour) => [...channelsOf(colour), alpha])).buffer);
    const [solid, faded] = [pixelsOf(255), pixelsOf(90)];
    const count = Math.min(tags.length, this.capacity);
    const side = Math.round(1.7 * ratio * Math.max(1, pointRadius(frame, count)));
    const positionOf = camera.projector(cloud.points);
    for (let i = 0; i < count; i++) {
      const at = positionOf(i);
      if (!at) continue;
      const pixel = (group < 0 || Math.floor(tags[i] / TAG_COLOURS) === group ? solid : faded)[tags[i] % TAG_COLOURS];
      const left = Math.round(ratio * at[0] - side / 2);
      const top = Math.round(ratio * at[1] - side / 2);
      for (let y = Math.max(0, top); y < Math.min(height, top + side); y++) {
        for (let x = Math.max(0, left); x < Math.min(width, left + side); x++) pixels[y * width + x] = pixel;
      }
    }
    this.context.putImageData(image, 0, 0);
  }

  private drawMarkers({ scene: { markers }, camera, theme, marker }: Frame): void {
    const count = markers.colours.length;
    const positionOf = camera.projector(markers.points);
    const drawMarker = (index: number, radius: number): void => {
      const at = positionOf(index);
      if (!at) return;
      this.disc(at, radius, theme.paper);
      this.disc(at, 0.78 * radius, theme.ink);
      this.disc(at, 0.42 * radius, theme.palette[markers.colours[index]]);
    };
    const radius = markerRadius(camera, count);
    for (let i = 0; i < count; i += Math.ceil(count / MOST_MARKERS)) drawMarker(i, radius);
    if (marker >= 0) drawMarker(marker, radius + 3);
  }

  private disc([x, y]: [number, number], radius: number, fill: string): void {
    this.context.fillStyle = fill;
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context.fill();
  }
}
