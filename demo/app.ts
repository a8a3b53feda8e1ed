import { proxy, type Remote } from 'comlink';
import type { OutputFormat } from 'ufl-webgpu/io';
import { messageOf } from '../src/problem/errors.js';
import type { Source } from './engine/dataset.js';
import type { Engine, Loaded, Report, Settings, Summary } from './engine/engine.js';
import type { ColourBy } from './engine/solved.js';
import { Activity, type Task } from './panels/activity.js';
import { inPanelTerms } from './panels/columns.js';
import { ComparePanel } from './panels/compare.js';
import { DataPanel } from './panels/data.js';
import { clearCurve, measureCurve } from './panels/dimensions.js';
import { byId, chosenRadio, create, setOptions } from './panels/dom.js';
import { whole } from './panels/format.js';
import { SettingsPanel } from './panels/settings.js';
import { hideTooltip, showTooltip } from './panels/tooltip.js';
import { PRESETS } from './presets.js';
import { Viewer, type Hover } from './view/viewer.js';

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

/** What each control does: it joins the panels and the picture to the engine in the worker. */
export class App {
  readonly activity = new Activity(() => void this.engine.cancel());
  readonly viewer = new Viewer(byId('canvas'), byId('stage'), {
    hovered: (hover) => void this.showFacility(hover),
    drawing: ({ name, capacity }, points) => {
      byId('drawing').textContent =
        `${points > capacity ? `A sample of ${whole(capacity)} points is drawn` : 'Drawn'} with ${name}.`;
    },
  });
  private readonly data = new DataPanel((source) => void this.load(source));
  private readonly settings = new SettingsPanel(() => void this.solve());
  private readonly comparison = new ComparePanel();
  private loaded?: Loaded;
  private loadsRunning = 0;
  private shown?: { settings: Settings; summary: Summary };
  private hover?: Hover;

  constructor(private readonly engine: Remote<Engine>) {
    void engine.listen(
      proxy((report: Report) =>
        'warning' in report ? this.activity.showProblem(report.warning) : this.activity.showProgress(report.progress),
      ),
    );
  }

  start(): Promise<void> {
    return this.activity.run('Starting', async (isCurrent) => {
      const [source] = await Promise.all([this.data.firstSource(), this.comparison.findAdapter()]);
      if (!isCurrent()) return false;
      await this.load(source);
      return true;
    });
  }

  /** The same settings and seed give the same solution, now with its bound. */
  async certify(): Promise<void> {
    if (this.shown) await this.solve(this.shown.settings, true);
  }

  async chart(): Promise<void> {
    const { openingCost } = this.settings;
    if (!this.loaded || openingCost === undefined) return;
    await this.activity.run(
      'Measuring the cost in each dimension',
      measureCurve(this.loaded, (...trial) => this.engine.projectedCost(openingCost, ...trial)),
    );
  }

  async compare(): Promise<void> {
    const settings = this.settings.read();
    await this.activity.run(
      'Comparing',
      this.comparison.race((backend, size) => this.engine.trial({ ...settings, backend }, size)),
    );
  }

  async paint(): Promise<void> {
    const by = chosenRadio<ColourBy>('colour');
    const paint = await this.engine.paint(by);
    byId('one-part').hidden = by !== 'part' || this.shown?.summary.stats.parts !== 1;
    if (paint) this.viewer.showGroups(paint.tags, paint.markers, by === 'facility');
  }

  async download(what: 'facilities' | 'labels'): Promise<void> {
    const format = byId<HTMLSelectElement>('format').value as OutputFormat;
    const blob = await this.engine
      .encode(what, format)
      .catch((error: unknown) => this.activity.showProblem(messageOf(error)));
    if (!blob) return;
    const href = URL.createObjectURL(blob);
    create('a', { href, download: `${what}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private load(source: Source): Promise<void> {
    return this.activity.run(
      'file' in source ? `Reading ${source.file.name}` : 'Loading the points',
      async (isCurrent) => {
        this.loadsRunning++;
        try {
          const loaded = await this.engine.load(source);
          if (loaded) this.showLoaded(source, loaded);
          else if (this.loadsRunning === 1) this.data.showSource();
          if (!loaded || !isCurrent()) return false;
        } catch (error) {
          this.data.showFailed(source);
          throw new Error(inPanelTerms(messageOf(error)), { cause: error });
        } finally {
          this.loadsRunning--;
        }
        await this.solve();
        return true;
      },
    );
  }

  private showLoaded(source: Source, loaded: Loaded): void {
    [this.loaded, this.shown] = [loaded, undefined];
    this.data.showLoaded(source, loaded);
    this.settings.reset(loaded.count, 'preset' in source ? PRESETS[source.preset].price(loaded.count) : undefined);
    this.comparison.reset(loaded.count);
    this.activity.showSolution(loaded.count);
    this.viewer.showCloud(loaded.cloud);
    byId('one-part').hidden = true;
    clearCurve();
    const format = byId<HTMLSelectElement>('format');
    setOptions(format, [2, 3].includes(loaded.dimensions) ? [...FORMATS, ...SPATIAL_FORMATS] : FORMATS, format.value);
  }

  private async solve(settings = this.settings.read(), certify = false): Promise<void> {
    const { loaded } = this;
    // A load ends with a solve of its own, and must not be cancelled by this one.
    if (!loaded || this.loadsRunning > 0) return;
    const task: Task = async () => {
      const summary = await this.engine.solve(settings, certify);
      if (!summary) return false;
      this.shown = { settings, summary };
      this.settings.adopt(summary, settings);
      this.activity.showSolution(loaded.count, summary);
      await this.paint();
      return true;
    };
    await this.activity.run(certify ? 'Proving the gap' : 'Solving', task, { canFinish: true });
  }

  private async showFacility(hover?: Hover): Promise<void> {
    this.hover = hover;
    const facts = hover && (await this.engine.describe(hover.index));
    if (hover !== this.hover) return;
    if (hover && facts) showTooltip(hover.index, hover.at, facts, this.loaded?.metric === 'haversine' ? ' km' : '');
    else hideTooltip();
  }
}
