import { symbolPath, type PlaceKind } from '../../src/io/map/symbols.js';
import { createSvg } from './dom.js';

/** A place's symbol, to stand in a line of text. */
export function symbolIcon(kind: PlaceKind, radius: number, fill?: string): SVGElement {
  const half = Math.max(8, Math.ceil(radius + 1));
  const path = createSvg('path', { d: symbolPath(kind, [half, half], radius) });
  if (fill) path.style.fill = fill;
  return createSvg('svg', { class: `symbol ${kind}`, width: 2 * half, height: 2 * half, 'aria-hidden': 'true' }, path);
}
