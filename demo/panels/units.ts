import type { Source } from '../engine/dataset.js';
import type { Loaded } from '../engine/engine.js';
import { PRESETS, type Preset } from '../presets.js';

export interface Units {
  /** Empty where the file does not say. */
  distance: string;
  /** What weights, loads and capacities count. */
  load: string;
  /** Of costs and prices: weight times distance. */
  cost: string;
}

export function unitsOf(source: Source, { metric, loadName }: Loaded): Units {
  const distance = metric === 'haversine' ? 'km' : '';
  const cost = loadName ? `${loadName} × ${distance || 'distance'}` : distance || 'units of distance';
  const preset: Preset | undefined = 'preset' in source ? PRESETS[source.preset] : undefined;
  return { distance, load: loadName ?? 'clients', cost, ...preset?.units };
}

/** Fills in each element with a `data-unit`. */
export function showUnits(units: Units): void {
  for (const element of document.querySelectorAll<HTMLElement>('[data-unit]'))
    element.textContent = element.title = units[element.dataset.unit as keyof Units] || 'distance';
}
