import { proxy, type Remote } from 'comlink';
import type { OutputFormat } from 'ufl-webgpu/io';
import { messageOf } from '../src/problem/errors.js';
import type { Source } from './engine/dataset.js';
import type { Engine, Loaded, Outcome } from './engine/engine.js';
import type { Report } from './engine/jobs.js';
import type { PlaceRole, PlaceSource } from './engine/places.js';
import type { Settings } from './engine/question.js';
import { Inspector } from './inspector.js';
import { Activity, type Task } from './panels/activity.js';
import { inPanelTerms } from './panels/columns.js';
import { ComparePanel } from './panels/compare.js';
import { DataPanel } from './panels/data.js';
import { clearCurve, measureCurve } from './panels/dimensions.js';
import { byId } from './panels/dom.js';
import { offerFormats, save } from './panels/downloads.js';
import { PlacesPanel } from './panels/places.js';
import { PriceCurve } from './panels/price-curve.js';
import { SettingsPanel } from './panels/settings.js';
import { showUnits, unitsOf } from './panels/units.js';
import { PRESETS } from './presets.js';

/** The settings that the curve of cost against count depends on. */
const problemOf = ({ sites, capacity, maxDistance, penalty }: Settings): string =>
  JSON.stringify([sites, capacity, maxDistance, penalty]);

/** What each control does: it joins the panels and the picture to the engine in the worker. */
export class App {
  readonly activity = new Activity(() => void this.engine.cancel());
  readonly inspector: Inspector;
  private readonly data = new DataPanel((source) => void this.load(source));
  private readonly settings = new SettingsPanel(() => void this.solve());
  private readonly comparison = new ComparePanel();
  private readonly places: Record<PlaceRole, PlacesPanel> = {
    candidates: new PlacesPanel('candidates', (source) => void this.loadPlaces('candidates', source)),
    existing: new PlacesPanel('existing', (source) => void this.loadPlaces('existing', source)),
  };
  private readonly curve = new PriceCurve((price) => {
    this.settings.choosePrice(price);
    void this.solve();
  });
  private curveProblem = '';
  private loaded?: Loaded;
  private loadsRunning = 0;

  constructor(private readonly engine: Remote<Engine>) {
    this.inspector = new Inspector(engine, {
      proposed: (change) => void this.edit('Solving again', () => engine.whatIf(change)),
      failed: (error) => this.activity.showProblem(messageOf(error)),
    });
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

  certify(): Promise<void> {
    return this.showOutcomeOf('Proving the gap', () => this.engine.certify());
  }

  undo(): Promise<void> {
    return this.edit('Going back', () => this.engine.undo());
  }

  clearEdits(): Promise<void> {
    this.curve.show([]);
    return this.solve({ keepEdits: false });
  }

  async chartPrices(): Promise<void> {
    const settings = this.settings.read();
    await this.activity.run('Solving at each price', async () => {
      const points = await this.engine.sweep(settings);
      if (!points) return false;
      this.curveProblem = problemOf(settings);
      this.curve.show(points);
      return true;
    });
  }

  async chartDimensions(): Promise<void> {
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

  async download(what: 'facilities' | 'labels' | 'picture'): Promise<void> {
    const format = byId<HTMLSelectElement>('format').value as OutputFormat;
    const button = byId(`save-${what}`);
    // A large file or a fine coast takes seconds, in which the button should not look idle.
    button.ariaBusy = 'true';
    try {
      if (what === 'picture') save(await this.engine.draw(), 'facilities.svg');
      else save(await this.engine.encode(what, format), `${what}.${format}`);
    } catch (error) {
      this.activity.showProblem(messageOf(error));
    } finally {
      button.ariaBusy = 'false';
    }
  }

  private load(source: Source): Promise<void> {
    return this.loadThenSolve('file' in source ? `Reading ${source.file.name}` : 'Loading the points', async () => {
      try {
        const loaded = await this.engine.load(source);
        if (loaded) this.showLoaded(source, loaded);
        else if (this.loadsRunning === 1) this.data.showSource();
        return loaded !== undefined;
      } catch (error) {
        this.data.showFailed(source);
        throw new Error(inPanelTerms(messageOf(error)), { cause: error });
      }
    });
  }

  private loadPlaces(role: PlaceRole, source?: PlaceSource): Promise<void> {
    return this.loadThenSolve(source ? `Reading ${source.file.name}` : 'Solving', async () => {
      const loaded = await this.engine.loadPlaces(role, source);
      if (!loaded) return false;
      this.places[role].show(source, loaded);
      if (role === 'candidates') this.settings.offerCandidates(source !== undefined);
      this.curve.show([]);
      return true;
    });
  }

  private loadThenSolve(label: string, load: () => Promise<boolean>): Promise<void> {
    return this.activity.run(label, async (isCurrent) => {
      this.loadsRunning++;
      const isLoaded = await load().finally(() => this.loadsRunning--);
      if (!isLoaded || !isCurrent()) return false;
      await this.solve();
      return true;
    });
  }

  private showLoaded(source: Source, loaded: Loaded): void {
    const units = unitsOf(source, loaded);
    this.loaded = loaded;
    this.data.showLoaded(source, loaded);
    this.settings.reset(loaded.count, 'preset' in source ? PRESETS[source.preset].price(loaded.count) : undefined);
    for (const panel of Object.values(this.places)) panel.show();
    this.comparison.reset(loaded.count);
    this.activity.showSolution(loaded.count);
    this.inspector.showCloud(loaded.cloud, units);
    this.curve.show([]);
    showUnits(units);
    clearCurve();
    offerFormats(loaded.dimensions);
  }

  private solve(options = { keepEdits: true }): Promise<void> {
    const settings = this.settings.read();
    if (problemOf(settings) !== this.curveProblem) this.curve.show([]);
    return this.showOutcomeOf('Solving', async () => {
      const outcome = await this.engine.solve(settings, options);
      if (outcome) this.settings.adopt(outcome, settings);
      return outcome;
    });
  }

  private edit(label: string, work: () => Promise<Outcome | undefined>): Promise<void> {
    return this.showOutcomeOf(label, async () => {
      const outcome = await work();
      if (!outcome) return undefined;
      this.settings.showCount(outcome.count);
      this.curve.show([]);
      return outcome;
    });
  }

  private async showOutcomeOf(label: string, work: () => Promise<Outcome | undefined>): Promise<void> {
    const { loaded } = this;
    // A load ends with a solve of its own, and must not be cancelled by this one.
    if (!loaded || this.loadsRunning > 0) return;
    const task: Task = async () => {
      const outcome = await work().catch((error: unknown) => {
        throw new Error(messageOf(error).replaceAll('maxDistance', 'the greatest distance'), { cause: error });
      });
      if (!outcome) return false;
      this.activity.showSolution(loaded.count, outcome);
      this.curve.showCurrent(outcome);
      await this.inspector.showOutcome(outcome);
      return true;
    };
    await this.activity.run(label, task, { canFinish: true });
  }
}
