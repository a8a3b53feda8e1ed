// Rounds of annealing, each over freshly drawn candidate sites. This is what carries small clusters and uneven demands.
import { evaluate } from '../../../problem/evaluate.js';
import type { Constrained } from '../../constraints/constrained.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import { emptyLists } from '../../spaces/rankers/ranker.js';
import { Annealer } from './annealer.js';
import { drawCandidates } from './candidates.js';
import { listOpen, mergeLists, withRoomy } from './lists.js';
import { CAPACITY } from './parameters.js';
import { bestOf, horizonOf, isFeasible, type PricedLayout, withoutIdle } from './priced-layout.js';
import { recentre } from './recentre.js';
import { inSlices } from './slices.js';

const { annealing } = CAPACITY;

export interface Cooling {
  rounds: number;
  /** Steps of work for all rounds. */
  work: number;
  /** The first temperature. The last is 0. */
  temperature?: number;
  /** Lists are this many times as deep as usual. */
  depth?: number;
  /** With false, only clients move. */
  movesSites?: boolean;
  /** With true, the first feasible round is the last. */
  endsIfFeasible?: boolean;
  onRound?(done: number, best: PricedLayout): void;
}

export async function anneal(problem: Constrained, start: PricedLayout, cooling: Cooling): Promise<PricedLayout> {
  const { rounds, work, depth = 1, temperature = depth * annealing.temperature, movesSites = true } = cooling;
  const { candidates, openDepth, closedDepth, mostEntries } = annealing;
  const sliceSize = mostEntries / (depth * (openDepth + closedDepth * candidates.least));
  let layout = start;
  for (let round = 0; round < rounds && !problem.session.run.outOfTime(); round++) {
    const { value, violation } = evaluate(problem, layout);
    if ((cooling.endsIfFeasible || value === 0) && violation === 0) break;
    const [from, to] = [round, round + 1].map((done) => temperature * (1 - done / rounds));
    const taken = new Set(layout.facilities.sites);
    layout = await inSlices(problem, layout, sliceSize, async (slice, given, share) => {
      const annealer = await prepare(slice, given, depth, movesSites ? taken : undefined);
      await annealer.cool((share * work) / rounds, from, to, movesSites);
      const best = bestOf(slice, given, withoutIdle(slice, annealer.result()));
      for (const site of best.facilities.sites) taken.add(site);
      return best;
    });
    if (movesSites) await recentre(problem, layout, annealing.medianSteps);
    cooling.onRound?.((round + 1) / rounds, layout);
  }
  return layout;
}

/** Anneals the assignment alone. */
export function reassign(problem: Constrained, layout: PricedLayout, work: number): Promise<PricedLayout> {
  return anneal(problem, layout, {
    rounds: 1,
    work,
    temperature: annealing.lowTemperature,
    depth: 2,
    movesSites: false,
  });
}

/** Whether listing a round's candidates is cheap beside this much work. Where that needs every pair, it may not be. */
export function isListable({ space, sites, rows }: Constrained, { count }: PricedLayout, work: number): boolean {
  const listed = Math.min(sites.count ?? Infinity, (1 + annealing.candidates.least) * count);
  return space.ranker.stepsPerPair * rows.length * listed <= annealing.listingFactor * work;
}

/** Without `taken`, no closed site is on offer. */
async function prepare(
  problem: Constrained,
  layout: PricedLayout,
  depth: number,
  taken?: Set<number>,
): Promise<Annealer> {
  const { space, rows } = problem;
  const { candidates, openDepth, closedDepth, mostEntries } = annealing;
  const count = Math.max(closedDepth, layout.count);
  const affordable = (mostEntries / rows.length / depth - openDepth) / closedDepth;
  const each = Math.max(candidates.least, Math.min(candidates.most * depth, affordable));
  const closed = taken
    ? drawCandidates(problem, layout, Math.ceil(each * count), taken)
    : selectFacilities(layout.facilities, []);

  let open = await listOpen(problem, layout, depth * openDepth);
  if (open.width < layout.count && !isFeasible(problem, layout)) open = await withRoomy(problem, layout, open, depth);
  const perFacility = Math.min(each, Math.max(candidates.least, closed.sites.length / count));
  const width = Math.min(
    closed.sites.length,
    Math.ceil(depth * closedDepth * perFacility * (count > closedDepth ? 1 : 2)),
  );
  const near =
    width > 0
      ? await space.ranker.rank(rows, closed, { width, reach: horizonOf(problem) })
      : emptyLists(rows.length, 0);
  const lists = await mergeLists(problem, open, near, layout.count);
  return Annealer.load(problem, layout, joinFacilities(layout.facilities, closed), lists);
}
