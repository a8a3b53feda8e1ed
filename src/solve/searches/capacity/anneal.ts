// Rounds of trials, each over freshly drawn candidate sites. This is what carries small clusters and uneven demands.
import { emptyLists } from '../../spaces/rankers/ranker.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import { Annealer } from './annealer.js';
import { drawCandidates } from './candidates.js';
import { listOpen, listRoomy, mergeLists } from './lists.js';
import { CAPACITY } from './parameters.js';
import { better, countOf, isFeasible, type Job, type Plan, scoreOf, withoutIdle } from './priced-layout.js';
import { recentre } from './recentre.js';
import { cutSlices, joinSlices } from './slices.js';

/** Median steps after a round. */
const MEDIAN_STEPS = 8;

export interface Cooling {
  rounds: number;
  /** Steps of work for all rounds. */
  work: number;
  /** The first temperature. The last is 0. */
  temperature: number;
  /** Lists are this many times as deep as usual. */
  depth?: number;
  /** With false, only clients move. */
  movesSites?: boolean;
  /** With true, the first feasible round is the last. */
  endsIfFeasible?: boolean;
  onRound?(done: number, best: Plan): void;
}

export async function anneal(job: Job, start: Plan, cooling: Cooling): Promise<Plan> {
  const { rounds, work, temperature, depth = 1, movesSites = true } = cooling;
  const { candidates, openDepth, closedDepth, mostEntries } = CAPACITY.trials;
  const sliceSize = mostEntries / (depth * (openDepth + closedDepth * candidates.least));
  let plan = start;
  for (let round = 0; round < rounds && !job.session.run.outOfTime(); round++) {
    if ((cooling.endsIfFeasible || scoreOf(job, plan).cost === 0) && isFeasible(job, plan)) break;
    const temperatures: [number, number] = [
      temperature * (1 - round / rounds),
      temperature * (1 - (round + 1) / rounds),
    ];
    const taken = new Set(plan.facilities.sites);
    const slices = await cutSlices(job, plan, sliceSize);
    for (const slice of slices) {
      if (slice.members.length === 0 || job.session.run.outOfTime()) continue;
      const annealer = await prepareTrials(slice.job, slice.plan, depth, movesSites ? taken : undefined);
      await annealer.cool(((work / rounds) * slice.members.length) / plan.labels.length, temperatures, movesSites);
      slice.plan = better(slice.job, slice.plan, withoutIdle(slice.job, annealer.result()));
      for (const site of slice.plan.facilities.sites) taken.add(site);
    }
    plan = joinSlices(job, slices);
    if (movesSites) await recentre(job, plan, MEDIAN_STEPS);
    cooling.onRound?.((round + 1) / rounds, plan);
  }
  return plan;
}

/** Whether a round can list its candidates within this much work. Where that needs every pair, it may not. */
export function isListable({ network, clients }: Job, plan: Plan, work: number): boolean {
  const sites = Math.min(network.siteCount ?? Infinity, (1 + CAPACITY.trials.candidates.least) * countOf(plan));
  return network.ground.stepsPerPair * clients.rows.length * sites <= CAPACITY.trials.listingFactor * work;
}

/** Without `taken`, no closed site is on offer. */
async function prepareTrials(job: Job, plan: Plan, depth: number, taken?: Set<number>): Promise<Annealer> {
  const { network, clients, reach } = job;
  const { candidates, openDepth, closedDepth, mostEntries } = CAPACITY.trials;
  const count = Math.max(closedDepth, countOf(plan));
  const affordable = (mostEntries / clients.rows.length / depth - openDepth) / closedDepth;
  const each = Math.max(candidates.least, Math.min(candidates.most * depth, affordable));
  const closed = taken
    ? drawCandidates(job, plan, Math.ceil(each * count), taken)
    : selectFacilities(plan.facilities, []);

  let open = await listOpen(job, plan, depth * openDepth);
  if (open.width < countOf(plan) && !isFeasible(job, plan))
    open = await mergeLists(job, open, await listRoomy(job, plan, depth));
  const perFacility = Math.min(each, Math.max(candidates.least, closed.sites.length / count));
  const width = Math.min(
    closed.sites.length,
    Math.ceil(depth * closedDepth * perFacility * (count > closedDepth ? 1 : 2)),
  );
  const near =
    width > 0 ? await network.ground.rank(clients.rows, closed, { width, reach }) : emptyLists(clients.rows.length, 0);
  const lists = await mergeLists(job, open, near, countOf(plan));
  return Annealer.load(job, plan, joinFacilities(plan.facilities, closed), lists);
}
