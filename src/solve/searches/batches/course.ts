// The course of one `batches` search: grow the count by cuts, then train in rounds and move facilities between them.
// An epoch is one call to the trainer. It returns cluster statistics: what each centre is worth, and what cutting it
// would save.
import type { Centres } from '../../../backend/backend.js';
import type { Batch, CutRequest, Epoch, ClusterStatistics, Trainer } from '../../../backend/trainer.js';
import { sumOf } from '../../../problem/groups.js';
import { rowCount } from '../../../problem/points.js';
import type { Goal } from '../../../problem/problem.js';
import type { Run } from '../../../problem/run.js';
import { Changes } from './changes.js';
import { BATCHES, type Schedule, type Round } from './parameters.js';
import { growthBatches, roundBatches, type Sizes } from './schedule.js';

export interface Setting {
  goal: Goal;
  schedule: Schedule;
  run: Run;
  /** The size of the sample, and the weight that it stands for. */
  rows: number;
  weight: number;
  /** The existing facilities. They are the first centres, and never move. */
  fixedCount: number;
  /** Infinity for none. */
  penalty: number;
  /** The radius of the sphere that centres must lie on; 0 for flat space. */
  sphere: number;
  /** Receives the share of the course that is done. */
  report(fraction: number, cost?: number): void;
}

/** Where an epoch starts. */
export type Outset = Pick<Epoch, 'centres' | 'successors'>;

/** Statistics of the whole sample after as little training as makes new centres settle. */
const REPAIR: Pick<Round, 'noisyPasses' | 'settlingPasses'> = { noisyPasses: 0, settlingPasses: 1 };

export class Course {
  /** How many other centres a row compares with its own. */
  private neighbours = BATCHES.neighbours.fewest;
  /** The true saving of cuts over the one that they promise: neighbours adapt too. */
  private payoff = 1;
  /** The share of the cost that the last epoch could have saved with longer lists of neighbours. */
  private missed?: number;
  /** The most that lists ever missed. A row's best centre need not be near its last, as with unrelated topics. */
  private worstMissed = 0;
  private isGrown = false;
  private best?: ClusterStatistics;

  constructor(
    private readonly trainer: Trainer,
    private readonly setting: Setting,
    private usualDistance: number,
  ) {}

  /** The statistics of the cheapest centres that were found. */
  async follow(first: Outset, isStart: boolean): Promise<ClusterStatistics> {
    const { run, schedule } = this.setting;
    let outset = await this.grow(first);
    this.isGrown = true;
    // Centres that were given have been through the rough rounds.
    const rounds = isStart ? schedule.rounds.slice(-1) : schedule.rounds;
    const shares = rounds.map(({ noisyPasses, settlingPasses }) => 2 + noisyPasses + settlingPasses);
    for (let index = 0; ; index++) {
      const report = (fraction: number): void => {
        const done = (sumOf(shares.slice(0, index)) + fraction * shares[index]) / sumOf(shares);
        this.setting.report(done, this.best && this.costOf(this.best));
      };
      const round = rounds[index];
      const roundsLeft = rounds.length - 1 - index;
      const trained = await this.trainRound(outset, round, 2, report);
      const statistics = await this.repair(trained, round, roundsLeft);
      if (!this.best || this.costOf(statistics) < this.costOf(this.best)) this.best = statistics;
      if (run.outOfTime() || roundsLeft === 0) return this.best;
      const changes = this.changesFor(statistics, 1 / BATCHES.exchange.optimism);
      outset = this.outsetAfter(statistics, changes);
    }
  }

  private costOf({ cost, losses }: ClusterStatistics): number {
    const { goal } = this.setting;
    // A count that is not met yet is met later, at a loss.
    if (goal.kind === 'count') return losses.length === goal.count ? cost : Infinity;
    return cost + goal.price * (losses.length - this.setting.fixedCount);
  }

  /** Cuts clusters stage by stage until the goal wants few more. */
  private async grow(outset: Outset): Promise<Outset> {
    const { goal, schedule, rows, fixedCount } = this.setting;
    const [leastPayoff, mostPayoff] = BATCHES.growth.payoffs;
    const everyCut = { ...BATCHES.cuts, clusters: Infinity };
    const most = goal.kind === 'count' ? goal.count : Math.ceil(rows / BATCHES.fewestClients);
    let before: { cost: number; promised: number } | undefined;
    while (rowCount(outset.centres) < most) {
      const statistics = await this.train(outset, growthBatches, everyCut, schedule.rounds[0]);
      if (before) {
        const payoff = (before.cost - statistics.cost) / before.promised;
        this.payoff = Math.min(mostPayoff, Math.max(leastPayoff, payoff));
      }
      const changes = new Changes(statistics, fixedCount);
      const { count } = changes;
      const limit = stageLimit(goal, count, most);
      const leastGain = goal.kind === 'count' ? 0 : goal.price / this.payoff;
      while (changes.count < limit && changes.nextGain > leastGain) changes.open();
      outset = this.outsetAfter(statistics, changes);
      before = { cost: statistics.cost, promised: changes.gain };
      const isGrown = goal.kind === 'count' ? changes.isEmpty : changes.opened < count / 2;
      if (isGrown) break;
    }
    return outset;
  }

  /** One round as an epoch. Cuts into over two pieces are only worth finding where groups were missed. */
  private trainRound(
    outset: Outset,
    round: Round,
    mostPieces: number,
    onProgress?: Epoch['onProgress'],
  ): Promise<ClusterStatistics> {
    const { triedShare, leastTried } = BATCHES.exchange;
    const clusters = Math.max(leastTried, Math.ceil(triedShare * rowCount(outset.centres)));
    const cuts = { ...BATCHES.cuts, mostPieces, clusters };
    const batchesFor = (sizes: Sizes): Batch[] => roundBatches(sizes, round);
    return this.train(outset, batchesFor, cuts, round, onProgress);
  }

  /** Makes the changes that clearly pay, for as long as there are some. */
  private async repair(statistics: ClusterStatistics, round: Round, roundsLeft: number): Promise<ClusterStatistics> {
    const { goal, run } = this.setting;
    const { clearFactor, leastRepair, mostRepairs } = BATCHES.exchange;
    for (let repairs = 0; repairs < mostRepairs && !run.outOfTime(); repairs++) {
      const changes = this.changesFor(statistics, clearFactor);
      const { gain, loss, opened, closed, isEmpty } = changes;
      const isNeeded = goal.kind === 'count' && opened !== closed;
      const saving = gain - loss - (goal.kind === 'price' ? goal.price * (opened - closed) : 0);
      // An epoch beyond a device's ration must save twice as much.
      const factor = (this.trainer.spareEpochs ?? Infinity) > roundsLeft ? 1 : 2;
      if (isEmpty || (!isNeeded && saving < factor * leastRepair * statistics.cost)) break;
      const outset = this.outsetAfter(statistics, changes);
      statistics = await this.trainRound(outset, { ...round, ...REPAIR }, BATCHES.cuts.mostPieces);
    }
    return statistics;
  }

  /** The changes that the goal needs, and the moves that save `factor` times what they lose. */
  private changesFor(statistics: ClusterStatistics, factor: number): Changes {
    const { goal, rows, fixedCount } = this.setting;
    const changes = new Changes(statistics, fixedCount);
    if (goal.kind === 'count') {
      while (changes.count < goal.count && changes.nextGain > 0) changes.open();
      while (changes.count > goal.count && changes.nextLoss < Infinity) changes.close();
    } else {
      const hasRoom = (): boolean => changes.count * BATCHES.fewestClients < rows;
      while (hasRoom() && changes.nextGain * this.payoff > goal.price) changes.open();
      while (changes.nextLoss < goal.price) changes.close();
    }
    changes.exchange(factor);
    return changes;
  }

  private outsetAfter({ centres }: ClusterStatistics, changes: Changes): Outset {
    return changes.isEmpty ? { centres } : changes.apply(this.setting.sphere);
  }

  private async train(
    outset: Outset,
    batchesFor: (sizes: Sizes) => Batch[],
    cuts: CutRequest,
    limits: Round,
    onProgress?: Epoch['onProgress'],
  ): Promise<ClusterStatistics> {
    const { rows, weight, penalty } = this.setting;
    const { lostFrom, probes, failing } = BATCHES.neighbours;
    const centres = rowCount(outset.centres);
    const neighbours = this.neighboursFor(limits, outset.centres);
    const batches = batchesFor({ rows, centres, neighbours });
    const statistics = await this.trainer.train({
      ...outset,
      neighbours,
      usualDistance: this.usualDistance,
      // While few centres leave most rows beyond the penalty, only the lost ones pay it, or nothing would show a gain.
      ceiling: Math.max(penalty, this.isGrown ? 0 : lostFrom * this.usualDistance),
      batches,
      lostFrom: this.worstMissed > failing.missed ? 0 : lostFrom,
      probes,
      cuts,
      onProgress,
    });
    this.usualDistance = statistics.cost / weight;
    this.missed = statistics.missed;
    this.worstMissed = Math.max(this.worstMissed, statistics.missed);
    return statistics;
  }

  /** Sizes the lists of neighbours for the next epoch. A list of twice the length misses about half as much. */
  private neighboursFor({ mostMissed, mostNeighbours }: Round, centres: Centres): number {
    const { fewest, leastKept, failing, stretch } = BATCHES.neighbours;
    const overLimit = (this.missed ?? mostMissed) / mostMissed;
    const wanted = this.neighbours * Math.max(leastKept, overLimit);
    const inFours = 4 * Math.ceil(wanted / 4);
    this.neighbours = Math.min(mostNeighbours, Math.max(fewest, inFours));
    if (this.worstMissed <= stretch.missed) return this.neighbours;
    const cheap = stretch.products / (this.setting.rows * centres.dimensions);
    const least = (this.worstMissed > failing.missed ? failing.factor : 1) * mostNeighbours;
    const affordable = Math.max(least, cheap, stretch.share * rowCount(centres));
    return Math.ceil(Math.min(affordable, (mostNeighbours * this.worstMissed) / stretch.missed));
  }
}

/** The most centres that a stage of growth may reach from `count`, on the way to `most`. */
function stageLimit(goal: Goal, count: number, most: number): number {
  const { factor } = BATCHES.growth;
  if (goal.kind === 'price') return Math.min(most, factor * count);
  // Counted back from a known goal, the last stage starts from as few centres as it can.
  const stagesLeft = Math.ceil(Math.log(most / count) / Math.log(factor) - 1e-9);
  return Math.ceil(most / factor ** (stagesLeft - 1));
}
