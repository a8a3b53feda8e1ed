import { TAG_COLOURS } from '../scene.js';
import { markerRadius, pointRadius, type Frame, type Renderer } from './renderer.js';

const MOST_MARKERS = 2000;

/** Draws a sample of the points where there is no WebGPU. */
export class CanvasRenderer implements Renderer {
  readonly name = 'a 2-D canvas';
  readonly capacity = 25_000;
  private readonly context: CanvasRenderingContext2D;

  constructor(canvas: HTMLCanvasElement) {
    this.context = canvas.getContext('2d') as CanvasRenderingContext2D;
  }

  async draw(frame: Frame): Promise<boolean> {
    const { context } = this;
    const { camera, theme } = frame;
    const ratio = context.canvas.width / camera.width;
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, camera.width, camera.height);
    if (camera.shape === 'globe') {
      this.disc(camera.centre, camera.pixelsPerUnit + 1, theme.graticule);
      this.disc(camera.centre, camera.pixelsPerUnit, theme.globe);
    }
    this.drawPoints(frame);
    if (frame.showMarkers) this.drawMarkers(frame);
    return true;
  }

  private drawPoints({ scene: { cloud, tags }, camera, theme, group }: Frame): void {
    const { context } = this;
    const count = Math.min(tags.length, this.capacity);
    const side = 1.2 * Math.max(1, pointRadius(camera, count));
    const positionOf = camera.projector(cloud.points);
    // Changing the fill is slow, so each colour has its turn.
    theme.palette.forEach((fill, colour) => {
      context.fillStyle = fill;
      for (let i = 0; i < count; i++) {
        const at = tags[i] % TAG_COLOURS === colour && positionOf(i);
        if (!at) continue;
        context.globalAlpha = group < 0 || Math.floor(tags[i] / TAG_COLOURS) === group ? 1 : 0.35;
        context.fillRect(at[0] - side / 2, at[1] - side / 2, side, side);
      }
    });
    context.globalAlpha = 1;
  }

  private drawMarkers({ scene: { markers }, camera, theme, marker }: Frame): void {
    const count = markers.colours.length;
    const positionOf = camera.projector(markers.points);
    const drawMarker = (index: number, radius: number): void => {
      const at = positionOf(index);
      if (!at) return;
      this.disc(at, radius, theme.markerEdge);
      this.disc(at, 0.78 * radius, theme.markerRing);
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
