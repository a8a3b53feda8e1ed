import { GROUP_COLOURS, STRIDE, type Cloud, type Markers, type Scene } from '../scene.js';
import { Camera } from './camera.js';
import { CanvasRenderer } from './canvas-renderer.js';
import { listenForGestures } from './gestures.js';
import { createGpuRenderer } from './gpu-renderer.js';
import type { Renderer } from './renderer.js';
import { currentTheme, darkScheme } from './theme.js';

const NO_MARKERS: Markers = { points: new Float32Array(), colours: new Uint32Array() };
const HOVER_PIXELS = 28;
const LONGEST_SIDE = 4096;

/** A facility that is picked out, and its position on the screen. */
export interface Hover {
  index: number;
  at: [number, number];
}

export interface ViewerListener {
  hovered(hover?: Hover): void;
  /** The renderer or the cloud has changed. */
  drawing(renderer: Renderer, points: number): void;
}

/** The picture: it owns the canvas and the camera, and draws only when something has changed. */
export class Viewer {
  private readonly camera = new Camera();
  private renderer?: Renderer;
  private scene?: Scene;
  private groupsAreFacilities = false;
  private showMarkers = true;
  private marker = -1;
  private fresh = true;
  private stale = false;
  private busy = false;
  private turns = 0;

  constructor(
    private canvas: HTMLCanvasElement,
    private readonly stage: HTMLElement,
    private readonly listener: ViewerListener,
  ) {
    listenForGestures(stage, this.camera, {
      moved: () => this.moved(),
      reset: () => this.resetCamera(),
      pointed: (at) => this.hover(at ? this.markerNear(at) : -1),
      stepped: (by) => this.hover(this.nextMarker(by)),
    });
    new ResizeObserver(() => this.moved()).observe(stage);
    darkScheme.addEventListener('change', () => void this.redraw());
    void createGpuRenderer(canvas, () => this.use(undefined))
      .catch((error: unknown) => void console.warn('WebGPU cannot draw here.', error))
      .then((renderer) => this.use(renderer));
  }

  showCloud(cloud: Cloud): void {
    this.scene = {
      cloud,
      tags: new Uint32Array(cloud.points.length / STRIDE).fill(GROUP_COLOURS),
      markers: NO_MARKERS,
    };
    if (this.renderer) this.listener.drawing(this.renderer, this.scene.tags.length);
    this.resetCamera();
  }

  showGroups(tags: Scene['tags'], markers: Markers, groupsAreFacilities: boolean): void {
    if (!this.scene) return;
    this.scene = { cloud: this.scene.cloud, tags, markers };
    this.groupsAreFacilities = groupsAreFacilities;
    this.moved();
  }

  setMarkersShown(shown: boolean): void {
    this.showMarkers = shown;
    void this.redraw();
  }

  zoomBy(factor: number): void {
    this.camera.zoomBy(factor);
    this.moved();
  }

  resetCamera(): void {
    if (this.scene) this.camera.reset(this.scene.cloud);
    this.moved();
  }

  private use(renderer: Renderer | undefined): void {
    if (!renderer) {
      // A canvas that has had a WebGPU context cannot give a 2-D one.
      const blank = this.canvas.cloneNode() as HTMLCanvasElement;
      this.canvas.replaceWith(blank);
      this.canvas = blank;
    }
    this.renderer = renderer ?? new CanvasRenderer(this.canvas);
    this.listener.drawing(this.renderer, this.scene?.tags.length ?? 0);
    this.moved();
  }

  private moved(): void {
    this.fresh = true;
    this.hover(-1);
    void this.redraw();
  }

  private hover(index: number): void {
    if (index === this.marker) return;
    this.marker = index;
    const at = index >= 0 && this.scene && this.camera.projector(this.scene.markers.points)(index);
    this.listener.hovered(at ? { index, at } : undefined);
    void this.redraw();
  }

  private markerNear([x, y]: [number, number]): number {
    const { points, colours } = this.scene?.markers ?? NO_MARKERS;
    const positionOf = this.camera.projector(points);
    let nearest = -1;
    for (let i = 0, least = HOVER_PIXELS ** 2; i < colours.length; i++) {
      const at = positionOf(i);
      const squared = at ? (at[0] - x) ** 2 + (at[1] - y) ** 2 : Infinity;
      if (squared < least) [nearest, least] = [i, squared];
    }
    return nearest;
  }

  /** The next facility, in either direction, that is in view. */
  private nextMarker(by: number): number {
    const { points, colours } = this.scene?.markers ?? NO_MARKERS;
    const positionOf = this.camera.projector(points);
    const { left, right, top, bottom } = this.camera.stage;
    for (let step = 1; step <= colours.length; step++) {
      const index = (this.marker + by * step + 2 * colours.length) % colours.length;
      const at = positionOf(index);
      if (at && at[0] > left && at[0] < right && at[1] > top && at[1] < bottom) return index;
    }
    return -1;
  }

  /** The renderer sets the pace, so that a slow adapter never builds up a long queue. */
  private async redraw(): Promise<void> {
    this.stale = true;
    if (this.busy) return;
    this.busy = true;
    this.stage.ariaBusy = 'true';
    try {
      while (this.stale && this.renderer && this.scene) {
        await new Promise(requestAnimationFrame);
        this.measure();
        const { scene, camera, showMarkers, marker, fresh } = this;
        this.stale = this.fresh = false;
        const group = this.groupsAreFacilities ? marker : -1;
        const complete = await this.renderer.draw({
          scene,
          camera,
          theme: currentTheme(),
          showMarkers,
          marker,
          group,
          fresh,
        });
        this.stale ||= !complete;
      }
    } finally {
      this.busy = false;
    }
    const turn = ++this.turns;
    await this.renderer?.finished?.();
    if (turn === this.turns && !this.busy) this.stage.ariaBusy = String(this.stale);
  }

  private measure(): void {
    const { canvas, camera } = this;
    camera.width = Math.max(1, canvas.clientWidth);
    camera.height = Math.max(1, canvas.clientHeight);
    camera.stage = this.stage.getBoundingClientRect();
    const ratio = Math.min(devicePixelRatio, 2, LONGEST_SIDE / Math.max(camera.width, camera.height));
    const [width, height] = [Math.ceil(camera.width * ratio), Math.ceil(camera.height * ratio)];
    if (width === canvas.width && height === canvas.height) return;
    Object.assign(canvas, { width, height });
    this.fresh = true;
  }
}
