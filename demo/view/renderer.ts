import type { Scene } from '../scene.js';
import { clamp, type Camera } from './camera.js';
import type { Theme } from './theme.js';

/** Everything that one picture depends on. */
export interface Frame {
  scene: Scene;
  camera: Camera;
  theme: Theme;
  showMarkers: boolean;
  /** The facility that is picked out, or -1. */
  marker: number;
  /** The group of points that stands out, or -1. */
  group: number;
  /** Whether the points, their tags or the camera differ from those of the frame before. */
  fresh: boolean;
}

export interface Renderer {
  readonly name: string;
  /** The most points that it draws. */
  readonly capacity: number;
  /**
   * Resolves when another frame may follow: with true if it is complete, with false if another call would add points.
   */
  draw(frame: Frame): Promise<boolean>;
  /** Resolves when all frames are on the canvas, where `draw` does not wait for that. */
  finished?(): Promise<unknown>;
}

export function symbolsMarkAll({ annotations, markers }: Scene): boolean {
  return annotations.symbols.length === markers.colours.length;
}

/** Whether the renderer draws the facilities, and not the overlay. */
export const hasPlainMarkers = ({ scene, showMarkers }: Frame): boolean => showMarkers && !symbolsMarkAll(scene);

/** In CSS pixels: about what closes the gaps between `count` points on a surface. */
export function pointRadius({ camera: { shape, pixelsPerUnit, stage }, scene }: Frame, count: number): number {
  if (shape === 'globe') return clamp(0.045 * Math.sqrt(pixelsPerUnit) * (1e5 / count) ** 0.25, 0.55, 3.5);
  // Under names, a cloud in space is drawn as lightly as a map.
  const largest = clamp(stage.height / 200, 1.8, 2.8);
  if (shape === 'map' || (scene.annotations.symbols.length > 0 && symbolsMarkAll(scene)))
    return clamp((0.55 * pixelsPerUnit) / Math.sqrt(count), 0.8, largest);
  return clamp((2.1 * pixelsPerUnit) / Math.sqrt(count), 0.8, 4.5);
}

/** In CSS pixels: smaller where there are many, so that they leave the points in sight. */
export function markerRadius({ pixelsPerUnit }: Camera, count: number): number {
  return clamp((0.19 * pixelsPerUnit) / Math.sqrt(count), 1.8, 6);
}
