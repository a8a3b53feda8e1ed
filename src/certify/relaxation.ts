// Turns each kind of problem into clients and sites whose optimum is at most the problem's.
import { allItems, groupByLabel } from '../problem/groups.js';
import { costOf, embed, GEOMETRIES, lengthBetween } from '../problem/metrics.js';
import { rowCount } from '../problem/points.js';
import type { PointProblem, Problem } from '../problem/problem.js';
import { Random } from '../problem/random.js';
import { rowCountOf } from '../problem/sparse.js';
import type { Assignment, Matrix } from '../problem/types.js';
import { boxedSites, inThreeDimensions } from './boxed-sites.js';
import { listedSites } from './listed-sites.js';
import type { Pace } from './pace.js';
import type { Space } from './scan.js';
import { simdMeasure } from './simd-measure.js';
import type { Sites } from './sites.js';
import { graphSpace, pairSpace } from './sparse-spaces.js';

const SAMPLES_PER_FACILITY = 6;
/** Pairs that may be kept between passes, at 12 bytes each: the largest of these. */
const ROOM = { least: 12e6, perClient: 48, perCoordinate: 0.6 };
/** With fewer coordinates than this, starting WebAssembly does not pay. */
const SIMD_FROM = 1024;

/** The solution to be certified. It only guides the search: the bound holds whatever it says. */
export interface Incumbent extends Assignment {
  cost: number;
  count: number;
  facilities?: Matrix<Float64Array>;
  sites?: Int32Array;
  /** What a unit of weight pays to go unserved, if it may. Unlike the rest, this is part of the problem. */
  penalty?: number;
}

/** The points that have weight, with each facility's together. */
export interface Clients {
  rows: Uint32Array;
  weights: Float64Array;
  /** Where each facility's clients start, and where the last one's end. */
  starts: Uint32Array;
}

export interface Relaxation {
  sites: Sites;
  /** For each new facility of the solution, the site that stands for it. */
  opened: ArrayLike<number>;
  existing: { space: Space; sites: Uint32Array };
  anywhere: boolean;
  /** Whether each client's own place is a site. */
  atClients: boolean;
  /** The most by which rounding can raise a cost, apart from a share of its size. */
  blur: number;
}

export function clientsOf({ weights }: Problem, { labels, count }: Incumbent): Clients {
  // A label of `count` puts a weightless row in no group.
  const weighted = weights ? labels.map((label, row) => (weights[row] === 0 ? count : label)) : labels;
  const { starts, members } = groupByLabel(weighted, count);
  const rows = members.subarray(0, starts[count]);
  return { rows, starts, weights: new Float64Array(rows.length).map((_zero, client) => weights?.[rows[client]] ?? 1) };
}

export function existingCount(problem: Problem): number {
  if (problem.kind !== 'points') return problem.existing.length;
  return problem.existing ? rowCount(problem.existing) : 0;
}

export function sitePricesOf({ goal }: Problem): Float64Array | undefined {
  return goal?.kind === 'price' ? goal.sitePrices : undefined;
}

/** Whether the embedded points have at most three coordinates. Those of latitude and longitude have three. */
export const isBoxed = ({ points }: PointProblem): boolean => points.dimensions <= 3;

export async function relax(problem: Problem, solution: Incumbent, clients: Clients, pace: Pace): Promise<Relaxation> {
  if (problem.kind === 'points') return relaxPoints(problem, solution, clients, pace);
  const { space, count } = await indexedSites(problem, clients, solution, pace);
  const sites = listSites(problem, solution, clients, space, count, pace);
  const existing = { space, sites: problem.existing };
  return {
    sites,
    opened: openedSites(problem, solution),
    existing,
    anywhere: false,
    atClients: problem.kind === 'metric' || (problem.kind === 'graph' && count === rowCountOf(problem.inward)),
    blur: 0,
  };
}

/** The sites of a problem without coordinates. */
async function indexedSites(
  problem: Exclude<Problem, PointProblem>,
  { rows }: Clients,
  solution: Incumbent,
  { run }: Pace,
): Promise<{ space: Space; count: number }> {
  if (problem.kind === 'pairs') return { space: await pairSpace(run, problem, rows), count: problem.costs.columnCount };
  if (problem.kind === 'graph')
    return { space: await graphSpace(run, problem, rows, solution.count), count: problem.siteNodes.length };
  if (problem.kind === 'table') {
    const { data, dimensions } = problem.costs;
    return { space: { effort: 1, cost: (site, client) => data[rows[client] * dimensions + site] }, count: dimensions };
  }
  const between = (a: number, b: number): number => (a === b ? 0 : problem.distance(a, b));
  return { space: { effort: 40, between, cost: (site, client) => between(rows[client], site) }, count: problem.count };
}

async function relaxPoints(
  problem: PointProblem,
  solution: Incumbent,
  clients: Clients,
  pace: Pace,
): Promise<Relaxation> {
  const { metric } = problem;
  const { rows, weights } = clients;
  const geometry = GEOMETRIES[metric];
  const points = embed(problem.points, metric, 'points');
  const { dimensions } = points;
  const anywhere = problem.sites === 'anywhere';
  const listed = typeof problem.sites === 'string' ? points : embed(problem.sites, metric, 'sites');
  const standing = existingCount(problem);

  const spaceOver = async (sites: Matrix, discount: number): Promise<Space> => {
    const cost = (site: number, client: number): number =>
      discount * costOf(geometry, lengthBetween(geometry.norm, sites, site, points, rows[client]));
    const between = (a: number, b: number): number =>
      discount * costOf(geometry, lengthBetween(geometry.norm, sites, a, sites, b));
    const wide = dimensions > 3 && rows.length * dimensions >= SIMD_FROM && rowCount(sites) > 4;
    const measure = wide
      ? await simdMeasure({ points, clientRows: rows, sites, norm: geometry.norm, discount, exactCost: cost }, pace)
      : undefined;
    return { effort: 2 + dimensions / 2, cost, between, measure };
  };
  const standingRows = problem.existing
    ? embed(problem.existing, metric, 'existing')
    : { data: new Float64Array(), dimensions };
  const existing = { space: await spaceOver(standingRows, 1), sites: allItems(standing) };
  const common = {
    existing,
    anywhere,
    atClients: listed === points,
    blur: geometry.sphere * (dimensions + 16) * 2 ** -48,
  };

  if (isBoxed(problem)) {
    const first = anywhere && solution.facilities ? embed(solution.facilities, metric, 'facilities') : listed;
    const places = Array.from(inThreeDimensions(first, allItems(rowCount(first))));
    const coordinates = inThreeDimensions(points, rows);
    const sites = boxedSites(
      { coordinates, dimensions, weights, geometry, places, anywhere, prices: sitePricesOf(problem) },
      pace,
    );
    return {
      ...common,
      sites,
      opened: anywhere ? allItems(solution.count).subarray(standing) : openedSites(problem, solution),
    };
  }
  // Some member of a cluster serves it for at most √2 times what any place does, or twice under another norm.
  const discount = geometry.norm === 'l2' ? Math.SQRT1_2 : 0.5;
  const sites = listSites(
    problem,
    solution,
    clients,
    await spaceOver(listed, anywhere ? discount : 1),
    rowCount(listed),
    pace,
  );
  return {
    ...common,
    sites,
    opened: anywhere ? centralPoints(solution, clients).slice(standing) : openedSites(problem, solution),
  };
}

function listSites(
  problem: Problem,
  solution: Incumbent,
  { weights }: Clients,
  space: Space,
  count: number,
  pace: Pace,
): Sites {
  const coordinates = problem.kind === 'points' ? problem.points.data.length : 0;
  const room = Math.max(ROOM.least, ROOM.perClient * weights.length, ROOM.perCoordinate * coordinates);
  const samples = Array.from(new Random(1).permutation(count).subarray(0, SAMPLES_PER_FACILITY * solution.count));
  return listedSites({ space, count, prices: sitePricesOf(problem), samples, room }, weights, pace);
}

function openedSites(problem: Problem, { sites = new Int32Array() }: Incumbent): Int32Array {
  return sites.subarray(existingCount(problem));
}

/** The point nearest to each facility among its own. */
function centralPoints({ distances, count }: Incumbent, { rows, starts }: Clients): number[] {
  return Array.from({ length: count }, (_unset, facility) => {
    const members = rows.subarray(starts[facility], starts[facility + 1]);
    return members.reduce((best, row) => (distances[row] < distances[best] ? row : best), members[0] ?? 0);
  });
}
