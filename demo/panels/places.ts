import type { PlacesLoaded } from '../engine/engine.js';
import type { PlaceRole, PlaceSource } from '../engine/places.js';
import { byId, setOptions } from './dom.js';
import { counted } from './format.js';

const MOST_OFFERED_COLUMNS = 60;

/** The controls of one further file: that of the candidate sites, or that of the existing facilities. */
export class PlacesPanel {
  private readonly capacityColumn: HTMLSelectElement;
  private source?: PlaceSource;

  constructor(
    private readonly role: PlaceRole,
    load: (source?: PlaceSource) => void,
  ) {
    const picker = byId<HTMLInputElement>(`${role}-file`);
    byId(`${role}-open`).addEventListener('click', () => picker.click());
    byId(`${role}-forget`).addEventListener('click', () => load());
    picker.addEventListener('change', () => {
      if (picker.files?.[0]) load({ file: picker.files[0] });
      picker.value = '';
    });
    this.capacityColumn = byId(`${role}-capacity`);
    this.capacityColumn.addEventListener('change', () => {
      if (this.source) load({ ...this.source, capacityColumn: this.capacityColumn.value || undefined });
      // It shows the new column only once that has been read.
      this.capacityColumn.value = this.source?.capacityColumn ?? '';
    });
  }

  show(source?: PlaceSource, { count, spare }: PlacesLoaded = { count: 0, spare: [] }): void {
    const { role } = this;
    this.source = source;
    byId(`${role}-name`).textContent = source ? `${source.file.name}: ${counted(count, 'place')}` : 'Open a file';
    byId(`${role}-forget`).hidden = !source;
    const chosen = source?.capacityColumn ?? '';
    const columns = [...new Set([chosen, ...spare.slice(0, MOST_OFFERED_COLUMNS)])].filter(Boolean);
    byId(`${role}-columns`).hidden = columns.length === 0;
    setOptions(this.capacityColumn, [['', 'None'], ...columns.map((name): [string, string] => [name, name])], chosen);
  }
}
