import { transfer } from 'comlink';
import { createSolver, type Effort, type Progress, type Solution, type Solver, type SolverOptions } from 'ufl-webgpu';
import { encodeFacilities, encodeLabels, type OutputFormat } from 'ufl-webgpu/io';
import { embed } from '../../src/problem/metrics.js';
import { rowCount } from '../../src/problem/points.js';
import type { Cloud, Scene } from '../scene.js';
import { loadDataset, sampleOf, type Dataset, type Input, type Source } from './dataset.js';
import { Picture } from './picture.js';
import { Solved, type ColourBy, type FacilityFacts } from './solved.js';

const REPORT_MILLISECONDS = 60;

export type Backend = NonNullable<SolverOptions['backend']>;
export type Settings = { effort: Effort; backend: Backend; openingCost?: number; k?: number };
export type Summary = Pick<Solution, 'count' | 'cost' | 'openingCost' | 'lowerBound' | 'gap' | 'backend' | 'stats'>;
export type Loaded = Pick<Dataset, 'metric' | 'columns' | 'numeric' | 'notes'> & {
  count: number;
  dimensions: number;
  skipped: number;
  cloud: Cloud;
};
export type Report = { progress: Progress } | { warning: string };

interface Job {
  signal: AbortSignal;
  onProgress(progress: Progress): void;
  onWarning(warning: string): void;
}

/** The data and the solver, off the page's thread. A job cancels the one before it, which then resolves with nothing. */
export class Engine {
  private readonly solvers = new Map<Backend, Solver>();
  private report: (report: Report) => void = () => {};
  private controller = new AbortController();
  private finisher = new AbortController();
  private running: Promise<unknown> = Promise.resolve();
  private loaded?: { dataset: Dataset; picture: Picture };
  private solved?: Solved;

  listen(report: (report: Report) => void): void {
    this.report = report;
  }

  cancel(): void {
    this.controller.abort();
  }

  /** Makes the running solve return its best solution and bound so far. */
  finish(): void {
    this.finisher.abort();
  }

  load(source: Source): Promise<Loaded | undefined> {
    return this.start(async ({ signal, onProgress }) => {
      const dataset = await loadDataset(source, {
        signal,
        onProgress: (fraction) => onProgress({ stage: '', fraction }),
      });
      const { points, metric, weights, columns, numeric, notes, skipped } = dataset;
      signal.throwIfAborted();
      const picture = new Picture(points, metric);
      const cloud = picture.cloud(weights);
      [this.loaded, this.solved] = [{ dataset, picture }, undefined];
      const facts = {
        count: rowCount(points),
        dimensions: points.dimensions,
        metric,
        columns,
        numeric,
        notes,
        skipped: skipped?.length ?? 0,
      };
      return transfer({ ...facts, cloud }, [cloud.points.buffer]);
    });
  }

  solve({ backend, ...settings }: Settings, certify: boolean): Promise<Summary | undefined> {
    const { signal: finishSignal } = (this.finisher = new AbortController());
    return this.start(async (job) => {
      const { dataset, picture } = this.data;
      const { points, metric, weights } = dataset;
      const solution = await this.solver(backend).solve(points, {
        ...settings,
        ...job,
        finishSignal,
        metric,
        weights,
        certify,
        keepParts: true,
      });
      this.solved = new Solved(solution, dataset, picture);
      return summaryOf(solution);
    });
  }

  /** Solves a sample of at most `size` points, and leaves the shown solution as it is. */
  trial({ backend, ...settings }: Settings, size: number): Promise<Summary | undefined> {
    return this.start(async (job) => {
      const { points, ...input } = this.sample(size);
      return summaryOf(await this.solver(backend).solve(points, { ...settings, ...input, ...job }));
    });
  }

  /** The estimated optimum of a sample after the Gaussian map that `seed` draws. */
  projectedCost(
    openingCost: number,
    size: number,
    targetDimensions: number,
    seed: number,
  ): Promise<number | undefined> {
    return this.start(async ({ signal }) => {
      const { points, metric, weights } = this.sample(size);
      const options = { openingCost, weights, targetDimensions, seed, signal, effort: 'fast' } as const;
      return (await this.solver('auto').estimateCost(embed(points, metric, 'points'), options)).cost;
    });
  }

  paint(by: ColourBy): Pick<Scene, 'tags' | 'markers'> | undefined {
    const paint = this.solved?.paint(by);
    return paint && transfer(paint, [paint.tags.buffer, paint.markers.points.buffer, paint.markers.colours.buffer]);
  }

  describe(facility: number): FacilityFacts | undefined {
    return this.solved && facility < this.solved.solution.count ? this.solved.describe(facility) : undefined;
  }

  encode(what: 'facilities' | 'labels', format: OutputFormat): Blob | undefined {
    return (
      this.solved &&
      new Blob([
        ...(what === 'labels' ? encodeLabels : encodeFacilities)(this.solved.solution, format, this.data.dataset),
      ])
    );
  }

  private get data(): { dataset: Dataset; picture: Picture } {
    if (!this.loaded) throw new Error('No points are loaded.');
    return this.loaded;
  }

  private sample(size: number): Input {
    return sampleOf(this.data.dataset, this.data.picture.order.subarray(0, size));
  }

  private solver(backend: Backend): Solver {
    const solver = this.solvers.get(backend) ?? createSolver({ backend });
    this.solvers.set(backend, solver);
    return solver;
  }

  private start<Result>(work: (job: Job) => Promise<Result>): Promise<Result | undefined> {
    this.cancel();
    const { signal } = (this.controller = new AbortController());
    let reported = 0;
    const onProgress = (progress: Progress): void => {
      if (signal.aborted || performance.now() - reported < REPORT_MILLISECONDS) return;
      reported = performance.now();
      this.report({ progress });
    };
    const result = this.running
      .then(() =>
        signal.aborted ? undefined : work({ signal, onProgress, onWarning: (warning) => this.report({ warning }) }),
      )
      .catch((error: unknown) => (signal.aborted ? undefined : Promise.reject(error)));
    this.running = result.catch(() => {});
    return result;
  }
}

function summaryOf({ count, cost, openingCost, lowerBound, gap, backend, stats }: Solution): Summary {
  return { count, cost, openingCost, lowerBound, gap, backend, stats };
}
