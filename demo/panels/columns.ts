import type { Metric } from 'ufl-webgpu';
import type { ReadOptions } from 'ufl-webgpu/io';
import type { Loaded } from '../engine/engine.js';
import { byId, create, setOptions } from './dom.js';

/** Beyond this, columns are typed as ranges and not ticked one by one. */
const MOST_TICKED = 60;

const CONTROL_OF_FLAG: Record<string, string> = {
  columns: 'Coordinates',
  weights: 'Weight',
  metric: 'Metric',
  header: 'Header row: Yes',
  'no-header': 'Header row: No',
  decimal: 'Decimal mark',
  'skip-lines': 'Skip lines',
  'skip-invalid': 'Skip invalid rows',
};

/** The readers' messages name the command's flags; the page has this panel's controls in their place. */
export function inPanelTerms(message: string): string {
  return message.replace(/(?<= )--([a-z-]+)/g, (flag, name: string) =>
    Object.hasOwn(CONTROL_OF_FLAG, name) ? `“${CONTROL_OF_FLAG[name]}”` : flag,
  );
}

/** How a file is read. It also opens for a file that could not be read, as a choice here may settle that. */
export class ColumnsPanel {
  private readonly details = byId<HTMLDetailsElement>('columns');
  private readonly ticks = byId('coordinates');
  private readonly typed = byId<HTMLInputElement>('typed-columns');
  private readonly weights = byId<HTMLSelectElement>('weights');
  private readonly metric = byId<HTMLSelectElement>('metric');
  private readonly header = byId<HTMLSelectElement>('header');
  private readonly decimal = byId<HTMLSelectElement>('decimal');
  private readonly skipLines = byId<HTMLInputElement>('skip-lines');
  private readonly skipInvalid = byId<HTMLInputElement>('skip-invalid');
  private shown?: { file: File; options: ReadOptions };

  constructor(load: (file: File, options: ReadOptions) => void) {
    byId('columns-form').addEventListener('submit', (event) => {
      event.preventDefault();
      if (this.shown) load(this.shown.file, { ...this.shown.options, ...this.read() });
    });
    this.weights.addEventListener('change', () => {
      for (const tick of this.ticks.querySelectorAll('input')) tick.checked &&= tick.value !== this.weights.value;
    });
  }

  hide(): void {
    this.details.hidden = true;
    this.shown = undefined;
  }

  /** `loaded` is missing when the file could not be read. */
  show(file: File, options: ReadOptions, loaded?: Loaded): void {
    const sameFile = file === this.shown?.file;
    this.details.hidden = false;
    if (sameFile && !loaded) return;
    if (!sameFile) this.details.open = !loaded;
    this.shown = { file, options };
    byId('columns-title').textContent = `Choose columns of ${file.name}`;

    const { columns = [], numeric = [] } = loaded ?? {};
    // The columns in use keep their order, which says which one is the latitude.
    const offered = numeric.length <= MOST_TICKED ? [...new Set([...columns, ...numeric])] : [];
    const tick = (name: string): HTMLElement =>
      create('input', { type: 'checkbox', value: name, checked: columns.includes(name) });
    this.ticks.replaceChildren(...offered.map((name) => create('label', { className: 'check' }, tick(name), name)));
    this.ticks.hidden = offered.length === 0;
    this.typed.hidden = offered.length > 0;
    this.typed.value = options.columns?.join(', ') ?? '';

    const weights = [
      ...new Set([
        ...(options.weights ? [options.weights] : []),
        ...numeric.slice(0, MOST_TICKED),
        ...numeric.slice(-MOST_TICKED),
      ]),
    ];
    setOptions(
      this.weights,
      [['', 'None'], ...weights.map((name): [string, string] => [name, name])],
      options.weights ?? '',
    );
    this.metric.value = options.metric ?? '';
    this.header.value = String(options.header ?? '');
    this.decimal.value = options.decimal ?? '';
    this.skipLines.value = String(options.skipLines ?? '');
    this.skipInvalid.checked = options.skipInvalid ?? false;
  }

  private read(): ReadOptions {
    const ticked = [...this.ticks.querySelectorAll<HTMLInputElement>(':checked')].map(({ value }) => value);
    const columns = this.typed.hidden
      ? ticked
      : this.typed.value
          .split(',')
          .map((name) => name.trim())
          .filter(Boolean);
    return {
      columns: columns.length > 0 ? columns : undefined,
      weights: this.weights.value || undefined,
      metric: (this.metric.value || undefined) as Metric | undefined,
      header: this.header.value ? this.header.value === 'true' : undefined,
      decimal: (this.decimal.value || undefined) as ReadOptions['decimal'],
      skipLines: this.skipLines.valueAsNumber || undefined,
      skipInvalid: this.skipInvalid.checked,
    };
  }
}
