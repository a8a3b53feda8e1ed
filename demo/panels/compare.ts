import { ADAPTER_OPTIONS, isSoftware, nameOf } from '../../src/backend/gpu/adapter.js';
import type { Summary } from '../engine/engine.js';
import type { Backend } from '../engine/question.js';
import type { Task } from './activity.js';
import { byId, create, setOptions, tableRow } from './dom.js';
import { amount, capitalised, duration, whole } from './format.js';

const SAMPLE_SIZES = [2000, 20_000, 200_000];
/** Enough points to start the threads and compile the shaders before the clock runs. */
const WARM_UP_POINTS = 1000;

type Trial = (backend: Backend, size: number) => Promise<Summary | undefined>;

/** The same input on the CPU and on the GPU. */
export class ComparePanel {
  private readonly size = byId<HTMLSelectElement>('compare-size');
  private adapter?: GPUAdapterInfo;

  async findAdapter(): Promise<void> {
    const adapter = await navigator.gpu?.requestAdapter(ADAPTER_OPTIONS).catch(() => null);
    this.adapter = adapter?.info;
    const note = byId('adapter');
    if (!adapter) {
      note.textContent = 'This browser offers no WebGPU adapter, so there is only the CPU to run on.';
      byId<HTMLInputElement>('backend-gpu').disabled = true;
      byId('race').textContent = 'Run on the CPU';
      return;
    }
    note.append('Adapter: ', create('strong', {}, nameOf(adapter.info)), '. ');
    if (!isSoftware(adapter.info)) return;
    note.append('This is a software adapter: it runs on the CPU, and its times say nothing about a real GPU.');
    byId('gpu-heading').textContent = 'Software GPU';
  }

  reset(points: number): void {
    const sizes = [...SAMPLE_SIZES.filter((size) => size < points), points];
    const usual = isSoftware(this.adapter) ? sizes[0] : points;
    setOptions(
      this.size,
      sizes.map((size) => [String(size), size < points ? whole(size) : 'All']),
      String(usual),
    );
    byId('timings').hidden = true;
  }

  race(trial: Trial): Task {
    const size = Number(this.size.value);
    return async (isCurrent) => {
      const results: Summary[] = [];
      for (const backend of this.adapter ? (['cpu', 'gpu'] as const) : (['cpu'] as const)) {
        const warm = isCurrent() && (await trial(backend, Math.min(size, WARM_UP_POINTS)));
        const result = warm && isCurrent() && (await trial(backend, size));
        if (!result) return false;
        results.push(result);
        showTimings(results);
      }
      return true;
    };
  }
}

function showTimings(results: Summary[]): void {
  const row = (name: string, cell: (result: Summary) => string): HTMLTableRowElement =>
    tableRow(
      name,
      [0, 1].map((i) => (results[i] ? cell(results[i]) : '–')),
    );
  const stages = [...new Set(results.flatMap(({ stats }) => Object.keys(stats.seconds)))].filter(
    (stage) => stage !== 'solve',
  );
  const longest = Math.max(...results.flatMap(({ stats }) => stages.map((stage) => stats.seconds[stage] ?? 0)));
  const stageRow = (stage: string): HTMLElement => {
    const line = row(capitalised(stage), ({ stats }) => duration(stats.seconds[stage] ?? 0));
    results.forEach(({ stats }, i) =>
      line.cells[i + 1].style.setProperty('--share', String((stats.seconds[stage] ?? 0) / longest)),
    );
    return line;
  };
  byId('stages').replaceChildren(...stages.map(stageRow));
  byId('totals').replaceChildren(
    row('Total', ({ stats }) => duration(stats.seconds.solve)),
    row('Facilities', ({ count }) => whole(count)),
    row('Cost', ({ cost }) => amount(cost)),
  );
  byId('timings').hidden = false;
}
