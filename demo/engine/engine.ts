import { transfer } from 'comlink';
import { createSolver, type Solution, type Solver } from 'ufl-webgpu';
import type { OutputFormat } from 'ufl-webgpu/io';
import { embed } from '../../src/problem/metrics.js';
import { rowCount } from '../../src/problem/points.js';
import type { Cloud, Paint } from '../scene.js';
import { loadDataset, sampleOf, type Dataset, type Input, type Source } from './dataset.js';
import { pictureFile, tableFile } from './downloads.js';
import { History, type Comparison } from './history.js';
import { Jobs, type Job, type Report } from './jobs.js';
import { paintOf, type ColourBy } from './paint.js';
import { Picture } from './picture.js';
import { loadPlaces, type PlaceRole, type PlaceSource } from './places.js';
import { priceCurve, type CurvePoint } from './price-curve.js';
import { NO_EDITS, Posed, type Backend, type Question, type Settings } from './question.js';
import { Solved, type FacilityFacts, type Order } from './solved.js';
import { propose, type Change } from './what-if.js';

export type Summary = Pick<Solution, 'count' | 'cost' | 'openingCost' | 'lowerBound' | 'gap' | 'backend' | 'stats'>;

/** The summary of the solution that is shown. */
export interface Outcome extends Summary {
  /** The cost without the facilities' prices. */
  serviceCost: number;
  unserved: number;
  pinned: number;
  /** Existing facilities that are closed, and sites that are barred. */
  excluded: number;
  comparison?: Comparison;
}

export type Loaded = Pick<Dataset, 'metric' | 'columns' | 'numeric' | 'notes' | 'loadName'> & {
  count: number;
  dimensions: number;
  skipped: number;
  cloud: Cloud;
};

export interface PlacesLoaded {
  count: number;
  spare: string[];
}

/** The data and the solver, off the page's thread. A call that was cancelled resolves with nothing. */
export class Engine {
  private readonly solvers = new Map<Backend, Solver>();
  private readonly jobs = new Jobs();
  private readonly history = new History();
  private loaded?: { dataset: Dataset; picture: Picture };
  private places: Question['places'] = {};

  listen(report: (report: Report) => void): void {
    this.jobs.report = report;
  }

  cancel(): void {
    this.jobs.cancel();
  }

  /** Makes the running solve return its best solution and bound so far. */
  finish(): void {
    this.jobs.finish();
  }

  load(source: Source): Promise<Loaded | undefined> {
    return this.jobs.start(async ({ signal, onProgress }) => {
      const dataset = await loadDataset(source, {
        signal,
        onProgress: (fraction) => onProgress({ stage: '', fraction }),
      });
      const { points, metric, weights, columns, numeric, notes, skipped, loadName } = dataset;
      signal.throwIfAborted();
      const picture = new Picture(points, metric);
      const cloud = picture.cloud(weights);
      this.loaded = { dataset, picture };
      this.places = {};
      this.history.restart();
      const size = { count: rowCount(points), dimensions: points.dimensions, skipped: skipped?.length ?? 0 };
      return transfer({ ...size, metric, columns, numeric, notes, loadName, cloud }, [cloud.points.buffer]);
    });
  }

  /** Without a source, forgets the places of this role. */
  loadPlaces(role: PlaceRole, source?: PlaceSource): Promise<PlacesLoaded | undefined> {
    return this.jobs.start(async ({ signal }) => {
      const list = source && (await loadPlaces(source, this.data.dataset, { signal }));
      this.places = { ...this.places, [role]: list };
      return { count: list ? rowCount(list.points) : 0, spare: list?.spare ?? [] };
    });
  }

  solve(settings: Settings, { keepEdits = true } = {}): Promise<Outcome | undefined> {
    return this.jobs.start(async (job) => {
      const question = this.question(settings);
      this.history.restart(await this.answer(keepEdits ? question : { ...question, edits: NO_EDITS }, job));
      return this.outcome();
    });
  }

  /** The same question and seed give the same solution, now with its bound. */
  certify(): Promise<Outcome | undefined> {
    return this.jobs.start(async (job) => {
      this.history.replace(await this.answer(this.solved.posed.question, job, true));
      return this.outcome();
    });
  }

  whatIf(change: Change): Promise<Outcome | undefined> {
    return this.jobs.start(async (job) => {
      const { question, description } = propose(this.solved, change);
      this.history.push(await this.answer(question, job), description);
      return this.outcome();
    });
  }

  undo(): Promise<Outcome | undefined> {
    return this.jobs.start(async () => {
      this.history.undo();
      return this.outcome();
    });
  }

  /** Solutions over a range of prices. It leaves the shown solution as it is. */
  sweep(settings: Settings): Promise<CurvePoint[] | undefined> {
    return this.jobs.start(async (job) => {
      return priceCurve(this.solver(settings.backend), this.question(settings), job);
    });
  }

  /** Solves a sample of at most `size` points, with no sites or limits, and leaves the shown solution as it is. */
  trial({ backend, effort, openingCost, k }: Settings, size: number): Promise<Summary | undefined> {
    return this.jobs.start(async (job) => {
      const { points, ...input } = this.sample(size);
      return summaryOf(await this.solver(backend).solve(points, { effort, openingCost, k, ...input, ...job }));
    });
  }

  /** The estimated optimum of a sample after the Gaussian map that `seed` draws. */
  projectedCost(
    openingCost: number,
    size: number,
    targetDimensions: number,
    seed: number,
  ): Promise<number | undefined> {
    return this.jobs.start(async ({ signal }) => {
      const { points, metric, weights } = this.sample(size);
      const options = { openingCost, weights, targetDimensions, seed, signal, effort: 'fast' } as const;
      return (await this.solver('auto').estimateCost(embed(points, metric, 'points'), options)).cost;
    });
  }

  paint(by: ColourBy): Paint | undefined {
    const paint = this.history.solved && paintOf(this.history.solved, by);
    return paint && transfer(paint, [paint.tags.buffer, paint.markers.points.buffer, paint.markers.colours.buffer]);
  }

  describe(facility: number): FacilityFacts | undefined {
    const { solved } = this.history;
    return solved && facility < solved.solution.count ? solved.describe(facility) : undefined;
  }

  /** The facilities from place `first` up to `end` in the given order. */
  list(order: Order, first: number, end: number): FacilityFacts[] {
    const { solved } = this.history;
    const facilities = solved?.sorted(order).slice(first, end) ?? [];
    return facilities.map((facility) => solved!.describe(facility));
  }

  encode(what: 'facilities' | 'labels', format: OutputFormat): Blob {
    return tableFile(this.solved, what, format);
  }

  draw(): Promise<Blob> {
    return pictureFile(this.solved);
  }

  private get data(): { dataset: Dataset; picture: Picture } {
    if (!this.loaded) throw new Error('No points are loaded.');
    return this.loaded;
  }

  private get solved(): Solved {
    if (!this.history.solved) throw new Error('There is no solution yet.');
    return this.history.solved;
  }

  /** Edits name places by their indices, so they last only as long as the lists of places do. */
  private question(settings: Settings): Question {
    const { places } = this;
    const last = this.history.solved?.posed.question;
    const edits = last?.places === places && last.settings.sites === settings.sites ? last.edits : NO_EDITS;
    return { dataset: this.data.dataset, places, settings, edits };
  }

  private async answer(question: Question, job: Job, certify = false): Promise<Solved> {
    const posed = new Posed(question);
    const options = { ...posed.problem, ...posed.limits, ...posed.goal, ...job, certify, keepParts: true };
    const solution = await this.solver(question.settings.backend).solve(question.dataset.points, options);
    return new Solved(posed.restate(solution), posed, this.data.picture, this.history.solved?.markers);
  }

  private outcome(): Outcome {
    const { solution, posed } = this.solved;
    const { pinned, closed, barred } = posed.question.edits;
    return {
      ...summaryOf(solution),
      serviceCost: solution.connectionCost + solution.penaltyCost,
      unserved: solution.unserved,
      pinned: pinned.length,
      excluded: closed.length + barred.length,
      comparison: this.history.comparison,
    };
  }

  private sample(size: number): Input {
    return sampleOf(this.data.dataset, this.data.picture.order.subarray(0, size));
  }

  private solver(backend: Backend): Solver {
    const solver = this.solvers.get(backend) ?? createSolver({ backend });
    this.solvers.set(backend, solver);
    return solver;
  }
}

function summaryOf({ count, cost, openingCost, lowerBound, gap, backend, stats }: Solution): Summary {
  return { count, cost, openingCost, lowerBound, gap, backend, stats };
}
