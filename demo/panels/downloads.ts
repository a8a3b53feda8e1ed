import type { OutputFormat } from 'ufl-webgpu/io';
import { byId, create, setOptions } from './dom.js';

const FORMATS: [OutputFormat, string][] = [
  ['csv', 'CSV'],
  ['json', 'JSON'],
  ['npy', 'NumPy'],
];
/** These hold two or three coordinates only. */
const SPATIAL_FORMATS: [OutputFormat, string][] = [
  ['geojson', 'GeoJSON'],
  ['ply', 'PLY'],
];

export function offerFormats(dimensions: number): void {
  const format = byId<HTMLSelectElement>('format');
  setOptions(format, [2, 3].includes(dimensions) ? [...FORMATS, ...SPATIAL_FORMATS] : FORMATS, format.value);
}

export function save(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  create('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
