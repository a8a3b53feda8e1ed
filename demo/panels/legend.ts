// The key over the picture: the kinds of place in it, what a facility's size means, and the scale.
import { roundDown, scaleBar } from '../../src/io/map/scale-bar.js';
import { facilityRadius, PLACE_TITLES, SMALL_RADIUS, type PlaceKind } from '../../src/io/map/symbols.js';
import { inWords } from '../../src/io/map/words.js';
import { EARTH_RADIUS_KM } from '../../src/problem/metrics.js';
import type { Scene } from '../scene.js';
import { largestSymbol } from '../view/overlay.js';
import { symbolsMarkAll, type Frame } from '../view/renderer.js';
import { byId, create } from './dom.js';
import { symbolIcon } from './symbol-icon.js';

const SCALE_PIXELS = 100;
const RADII: Partial<Record<PlaceKind, number>> = { client: 2.5, candidate: SMALL_RADIUS, unserved: SMALL_RADIUS };

export class Legend {
  /** What loads count. */
  loadName = '';
  private keyed?: { scene: Scene; largest: number };

  show({ scene, camera, showMarkers }: Frame): void {
    const { earth } = scene.cloud;
    const hasKey = showMarkers && scene.annotations.symbols.length + scene.annotations.unserved.length > 0;
    byId('legend').hidden = !hasKey && !earth;
    byId('key').hidden = !hasKey;
    byId('scale').hidden = !earth;
    if (earth) showScale(EARTH_RADIUS_KM / (earth.radius * camera.pixelsPerUnit), camera.shape === 'globe');

    const largest = largestSymbol(camera, scene.markers.colours.length);
    if (scene === this.keyed?.scene && largest === this.keyed.largest) return;
    this.keyed = { scene, largest };
    byId('key').replaceChildren(...kindEntries(scene), ...this.sizeEntries(scene, largest));
  }

  private sizeEntries(scene: Scene, largest: number): HTMLElement[] {
    const { greatestLoad } = scene.annotations;
    if (!symbolsMarkAll(scene) || !(greatestLoad > 0)) return [];
    const load = roundDown(greatestLoad);
    const icon = symbolIcon('new', facilityRadius(load / greatestLoad, largest), 'none');
    return [create('li', {}, icon, create('span', {}, `Load: ${inWords(load)} (${this.loadName})`))];
  }
}

function kindEntries(scene: Scene): HTMLElement[] {
  const { symbols, candidates, unserved } = scene.annotations;
  const shown = new Set<PlaceKind>(['client', ...symbols.map(({ kind }) => kind)]);
  if (!symbolsMarkAll(scene)) shown.add('new');
  if (candidates.length > 0) shown.add('candidate');
  if (unserved.length > 0) shown.add('unserved');
  return (Object.keys(PLACE_TITLES) as PlaceKind[])
    .filter((kind) => shown.has(kind))
    .map((kind) => create('li', {}, symbolIcon(kind, RADII[kind] ?? 5.5), PLACE_TITLES[kind]));
}

function showScale(kmPerPixel: number, isGlobe: boolean): void {
  const { pixels, text } = scaleBar(kmPerPixel, SCALE_PIXELS);
  byId('scale-bar').style.width = `${pixels}px`;
  byId('scale-text').textContent = isGlobe ? `${text} at the centre` : text;
}
