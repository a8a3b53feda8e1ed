import type { ReadOptions } from 'ufl-webgpu/io';
import type { Source } from '../engine/dataset.js';
import type { Loaded } from '../engine/engine.js';
import { isPreset, PRESETS, type PresetName } from '../presets.js';
import { ColumnsPanel, inPanelTerms } from './columns.js';
import { byId, setOptions } from './dom.js';
import { capitalised, counted, whole } from './format.js';

const MOST_NAMED_COLUMNS = 6;

/** Where the points come from: a preset, or a file that is opened, dropped or named on the command line. */
export class DataPanel {
  private readonly preset = byId<HTMLSelectElement>('preset');
  private readonly size = byId<HTMLSelectElement>('size');
  private readonly columns: ColumnsPanel;
  private source: Source = presetInAddress();

  constructor(load: (source: Source) => void) {
    this.columns = new ColumnsPanel((file, options) => load({ file, options }));
    this.preset.addEventListener('change', () => {
      const preset = this.preset.value;
      if (!isPreset(preset)) return load(this.source);
      const source = { preset, size: PRESETS[preset].usualSize };
      this.showSizes(source);
      load(source);
    });
    this.size.addEventListener('change', () =>
      load({ preset: this.preset.value as PresetName, size: Number(this.size.value) }),
    );

    const picker = byId<HTMLInputElement>('file');
    byId('open').addEventListener('click', () => picker.click());
    picker.addEventListener('change', () => {
      if (picker.files?.[0]) load({ file: picker.files[0], options: {} });
      picker.value = '';
    });
    listenForDrops((file) => load({ file, options: {} }));
    this.showSource();
  }

  /** The file that `ufl demo FILE` serves, or else the preset that the page's address names. */
  async firstSource(): Promise<Source> {
    const launch = (await (await fetch('launch.json')).json()) as { name: string; options: ReadOptions } | null;
    if (!launch) return this.source;
    const response = await fetch('input');
    if (!response.ok) throw new Error(`${launch.name} can no longer be read.`);
    return { file: new File([await response.blob()], launch.name), options: launch.options };
  }

  showLoaded(source: Source, loaded: Loaded): void {
    this.source = source;
    this.showSource();
    byId('about').textContent = 'file' in source ? describeFile(loaded) : PRESETS[source.preset].about;
    if ('file' in source) this.columns.show(source.file, source.options, loaded);
    else this.columns.hide();
  }

  /** The points from before stay, so the controls go back to them. */
  showFailed(source: Source): void {
    this.showSource();
    if ('file' in source) this.columns.show(source.file, source.options);
  }

  showSource(): void {
    const { source } = this;
    const options = Object.entries(PRESETS).map(([name, { title }]): [string, string] => [name, title]);
    if ('file' in source) options.push(['file', source.file.name]);
    setOptions(this.preset, options, 'file' in source ? 'file' : source.preset);
    this.showSizes(source);
  }

  private showSizes(source: Source): void {
    byId('size-field').hidden = 'file' in source;
    if ('file' in source) return;
    setOptions(
      this.size,
      PRESETS[source.preset].sizes.map((size) => [String(size), size === Infinity ? 'All' : whole(size)]),
      String(source.size),
    );
  }
}

/** Such as `?data=scan&points=1000000`. */
function presetInAddress(): Source {
  const query = new URLSearchParams(location.search);
  const name = query.get('data') ?? '';
  const preset = isPreset(name) ? name : 'cities';
  return {
    preset,
    size: PRESETS[preset].sizes.find((size) => size === Number(query.get('points'))) ?? PRESETS[preset].usualSize,
  };
}

function describeFile({ columns = [], dimensions, metric, skipped, notes = [] }: Loaded): string {
  const coordinates = dimensions > MOST_NAMED_COLUMNS ? `${dimensions} columns` : columns.join(', ');
  return [
    `Coordinates: ${coordinates}${dimensions > 3 ? ', shown on their principal axes' : ''}. ${capitalised(metric)} distance.`,
    ...(skipped > 0 ? [`Skipped ${counted(skipped, 'row')}.`] : []),
    ...notes.map(inPanelTerms),
  ].join(' ');
}

function listenForDrops(dropped: (file: File) => void): void {
  const overlay = byId('drop');
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    overlay.hidden = false;
  });
  addEventListener('dragleave', (event) => (overlay.hidden ||= event.relatedTarget === null));
  addEventListener('drop', (event) => {
    overlay.hidden = true;
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    dropped(file);
  });
}
