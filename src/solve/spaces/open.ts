// Builds the space of a problem, and translates a layout in it back into the caller's terms.
import { type Grid, NONE } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { allItems, pick } from '../../problem/groups.js';
import { embed, unembed } from '../../problem/metrics.js';
import { firstEffort } from '../../problem/options.js';
import { rowCount, selectRows } from '../../problem/points.js';
import type { PointProblem, Problem } from '../../problem/problem.js';
import type { Matrix, Points, SolveOptions } from '../../problem/types.js';
import { asksForParts, suitsBatches } from '../steps/choose.js';
import { prepareCloud, type PreparedCloud, prepareDense } from '../steps/prepare.js';
import { gridIfDense } from '../steps/shape.js';
import { BUDGETS } from '../effort.js';
import type { Facilities, Space } from './space.js';
import { AnywhereSpace } from './anywhere.js';
import { SiteSpace } from './at-sites.js';
import { openGraph } from './graph/open.js';
import { type Located, locatePlaces, locateSites } from './locate.js';
import { MetricSpace } from './metric.js';
import { PairSpace } from './pairs.js';
import { atPlaces, toCosts } from './points.js';
import { TableSpace } from './table.js';
import { triesAllSites } from '../searches/dense.js';

export interface OpenSpace {
  space: Space;
  /** For each of the caller's rows, its client. Absent when they are the same. */
  clientOfInput?: Uint32Array;
  /** The facilities as the caller sees them. */
  present(facilities: Facilities): { facilities?: Matrix<Float64Array>; sites?: Int32Array };
  /** Where the space merges equal sites: its site for each of the caller's, and `present` for the caller's numbers. */
  siteOfInput?: Uint32Array;
  presentInputs?: OpenSpace['present'];
  /** Finds the facilities of the option `start`. */
  locate(start: unknown): Located | Promise<Located>;
}

export type OpenOptions = Pick<
  SolveOptions,
  'effort' | 'targetDimensions' | 'kappa' | 'keepParts' | 'penalty' | 'maxDistance'
>;

export async function openSpace(session: Session, problem: Problem, options: OpenOptions): Promise<OpenSpace> {
  if (problem.kind === 'points') return openPoints(session, problem, options);
  const space = await openBare(session, problem, options);
  return {
    space,
    present: ({ sites }) => ({ sites: Int32Array.from(sites) }),
    locate: (start) => locateSites(space, start),
  };
}

async function openBare(
  session: Session,
  problem: Exclude<Problem, PointProblem>,
  options: OpenOptions,
): Promise<Space> {
  const mayLeaveClients = (options.penalty ?? Infinity) < Infinity;
  if (problem.kind === 'table') return TableSpace.open(session, problem, mayLeaveClients);
  if (problem.kind === 'pairs') return new PairSpace(session, problem, mayLeaveClients);
  if (problem.kind === 'graph') return openGraph(session, problem, options);
  return new MetricSpace(session, problem);
}

/** Keeps the default method's data-dependent map out of a space. */
export const NO_MAP = { targetDimensions: Infinity };

export function withSpace<Result>(
  session: Session,
  problem: Problem,
  use: (open: OpenSpace) => Promise<Result>,
): Promise<Result> {
  return session.cpu.arena.scope(async () => use(await openSpace(session, problem, NO_MAP)));
}

export function inInputOrder<Values extends Uint32Array | Float64Array>(
  { clientOfInput }: OpenSpace,
  values: Values,
): Values {
  return clientOfInput ? pick(values, clientOfInput) : values;
}

async function openPoints(session: Session, problem: PointProblem, options: SolveOptions): Promise<OpenSpace> {
  const { points, metric, goal } = problem;
  const prepared = await prepareClients(session, problem, options);
  const given = problem.existing ?? { data: new Float64Array(0), dimensions: points.dimensions };
  const existing = atPlaces(inFloat64(embed(given, metric, 'existing')));
  const clientOfInput = prepared.rowOfInput;
  const afterGiven = (rows: Matrix<Float64Array>): Matrix<Float64Array> => {
    rows.data.set(given.data);
    return rows;
  };
  if (problem.sites === 'anywhere') {
    const space = new AnywhereSpace(session, prepared, existing);
    return {
      space,
      clientOfInput,
      present: ({ centres }) => ({ facilities: afterGiven(unembed(centres, metric)) }),
      locate: (start) => locatePlaces(problem, start as Points),
    };
  }

  const siteRows = problem.sites === 'points' ? points : problem.sites;
  const sites =
    problem.sites === 'points'
      ? prepared
      : await prepareCloud(session, { points: siteRows, metric, name: 'sites', widest: 0 });
  const inputPrices = goal?.kind === 'price' ? goal.sitePrices : undefined;
  const inputOfSite = cheapestInputs(sites, inputPrices);
  const nearest =
    sites === prepared
      ? undefined
      : await prepared.resident.nearest(inFloat64(sites.cloud.points), { accuracy: 'exact' });
  const space = new SiteSpace(session, prepared, existing, {
    prepared: sites,
    prices: inputPrices && pick(inputPrices, inputOfSite),
    nearest: nearest?.labels,
    floors: nearest && toCosts(prepared.cloud.geometry, nearest.distances),
  });
  const presentInputs: OpenSpace['present'] = (facilities) => {
    const inputs = Int32Array.from(facilities.sites);
    return {
      sites: inputs,
      facilities: afterGiven(
        selectRows(
          siteRows,
          inputs.map((input) => Math.max(0, input)),
        ),
      ),
    };
  };
  return {
    space,
    clientOfInput,
    siteOfInput: sites.rowOfInput,
    present: (facilities) =>
      presentInputs({ ...facilities, sites: facilities.sites.map((site) => inputOfSite[site] ?? NONE) }),
    presentInputs,
    locate: (start) => locatePlaces(problem, start as Points, sites),
  };
}

async function prepareClients(session: Session, problem: PointProblem, options: SolveOptions): Promise<PreparedCloud> {
  const { points, metric, weights, goal } = problem;
  const { effort, targetDimensions } = options;
  const mayBeDense = !asksForParts(options) && suitsBatches(goal, rowCount(points));
  const measure = (): Promise<Grid | undefined> => session.cpu.arena.scope(() => gridIfDense(session, problem));
  const grid = mayBeDense ? await session.run.stage('prepare', measure) : undefined;
  const mayUseParts = problem.sites !== 'anywhere' && triesAllSites(points, firstEffort(effort));
  if (grid && !mayUseParts) return prepareDense(session, problem, grid);
  const widest = BUDGETS[firstEffort(effort)].widestMap;
  return { ...(await prepareCloud(session, { points, metric, weights, targetDimensions, widest })), grid };
}

export function inFloat64(rows: Matrix): Matrix<Float64Array> {
  return selectRows(rows, allItems(rowCount(rows)));
}

/** Of the caller's sites at each distinct place, the first of the cheapest. */
function cheapestInputs({ cloud, rowOfInput }: PreparedCloud, prices?: Float64Array): Uint32Array {
  const inputs = new Uint32Array(cloud.weights.length).fill(NONE);
  rowOfInput.forEach((row, input) => {
    if (inputs[row] === NONE || (prices && prices[input] < prices[inputs[row]])) inputs[row] = input;
  });
  return inputs;
}
