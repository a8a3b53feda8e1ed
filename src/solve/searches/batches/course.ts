// The course of one `batches` search: train in rounds, and move facilities between them.
import type { ClusterStatistics, CutRequest, Epoch } from '../../../backend/trainer.js';
import { sumOf } from '../../../problem/groups.js';
import { rowCount } from '../../../problem/points.js';
import type { Goal } from '../../../problem/problem.js';
import { Changes } from './changes.js';
import { BATCHES, OPENING, type Round } from './parameters.js';
import { roundBatches } from './schedule.js';
import { type Outset, outsetAfter, train, type Training } from './training.js';

export interface Setting {
  goal: Goal;
  rounds: Round[];
  /** Whether the centres are the caller's start, whose labels the sample has. */
  isStart: boolean;
  /** At a price: the true saving of cuts over the one that they promise. */
  payoff: number;
  /** Receives the share of the course that is done. */
  report(fraction: number, cost?: number): void;
}

/** Statistics of the whole sample after as little training as makes new centres settle. */
const REPAIR: Pick<Round, 'noisyPasses' | 'settlingPasses'> = { noisyPasses: 0, settlingPasses: 1 };

export class Course {
  /** How many other centres a row compares with its own. */
  private neighbours = BATCHES.neighbours.fewest;
  private hasLabels: boolean;
  private isRough: boolean;

  constructor(
    private readonly training: Training,
    private readonly setting: Setting,
  ) {
    this.hasLabels = setting.isStart;
    this.isRough = !setting.isStart && training.penalty < Infinity;
  }

  /** Cuts all clusters, again and again, until the goal wants few more. At a price, it aims at `forecast` at least. */
  async multiply(outset: Outset, forecast: number): Promise<Outset> {
    const { training } = this;
    const { goal } = this.setting;
    const wantsMore = (count: number): boolean => goal.kind === 'price' || count < goal.count;
    for (let count = rowCount(outset.centres); wantsMore(count) && !training.run.outOfTime();) {
      const statistics = await this.trainRound(outset, OPENING, { clusters: Infinity });
      const changes = this.changesFor(statistics, BATCHES.exchange.clearFactor);
      const leastGain = goal.kind === 'price' ? BATCHES.growth.lookAhead.leastGain * goal.price : 0;
      while (changes.count < forecast && changes.nextGain > leastGain) changes.open();
      this.resizeLists(statistics, OPENING);
      outset = outsetAfter(training, statistics, changes);
      if (changes.count < 2 * count) break;
      count = changes.count;
    }
    return outset;
  }

  /** The statistics of the cheapest centres that were found. */
  async follow(outset: Outset): Promise<ClusterStatistics> {
    const { training, setting } = this;
    // A rough round does not measure the true cost, so it comes on top of the others.
    const rounds = this.isRough ? [setting.rounds[0], ...setting.rounds] : setting.rounds;
    const shares = rounds.map(({ noisyPasses, settlingPasses }) => 2 + noisyPasses + settlingPasses);
    let best: ClusterStatistics | undefined;
    for (let index = 0; ; index++) {
      const report = (fraction: number): void => {
        const done = (sumOf(shares.slice(0, index)) + fraction * shares[index]) / sumOf(shares);
        setting.report(done, best && this.costOf(best));
      };
      const roundsLeft = rounds.length - 1 - index;
      const trained = await this.trainRound(outset, rounds[index], { mostPieces: 2 }, report);
      const statistics = await this.repair(trained, rounds[index], roundsLeft);
      if (!this.isRough && (!best || this.costOf(statistics) < this.costOf(best))) best = statistics;
      if (training.run.outOfTime() || roundsLeft === 0) return best ?? statistics;
      this.isRough = false;
      this.resizeLists(trained, rounds[index + 1]);
      outset = outsetAfter(training, statistics, this.changesFor(statistics, 1 / BATCHES.exchange.optimism));
    }
  }

  private costOf({ cost, losses }: ClusterStatistics): number {
    const { goal } = this.setting;
    // A count that is not met yet is met later, at a loss.
    if (goal.kind === 'count') return losses.length === goal.count ? cost : Infinity;
    return cost + goal.price * (losses.length - this.training.fixedCount);
  }

  /** One round as an epoch. Cuts into over two pieces are only worth finding where groups were missed. */
  private trainRound(
    outset: Outset,
    round: Round,
    asked: Partial<CutRequest> = {},
    onProgress?: Epoch['onProgress'],
  ): Promise<ClusterStatistics> {
    const { training, neighbours, isRough } = this;
    const { triedShare, leastTried } = BATCHES.exchange;
    const centres = rowCount(outset.centres);
    const cuts = { ...BATCHES.cuts, clusters: Math.max(leastTried, Math.ceil(triedShare * centres)), ...asked };
    const batches = roundBatches({ rows: training.rows, centres, neighbours }, round, this.hasLabels);
    this.hasLabels = true;
    return train(training, outset, { batches, neighbours, cuts, isRough, onProgress });
  }

  /** Makes the changes that clearly pay, for as long as there are some. */
  private async repair(statistics: ClusterStatistics, round: Round, roundsLeft: number): Promise<ClusterStatistics> {
    const { training } = this;
    const { goal } = this.setting;
    const { clearFactor, leastRepair, mostRepairs } = BATCHES.exchange;
    for (let repairs = 0; repairs < mostRepairs && !training.run.outOfTime(); repairs++) {
      const changes = this.changesFor(statistics, clearFactor);
      const { gain, loss, opened, closed, isEmpty } = changes;
      const isNeeded = goal.kind === 'count' && opened !== closed;
      const saving = gain - loss - (goal.kind === 'price' ? goal.price * (opened - closed) : 0);
      // An epoch beyond a device's ration must save twice as much.
      const factor = (training.trainer.spareEpochs ?? Infinity) > roundsLeft ? 1 : 2;
      if (isEmpty || (!isNeeded && saving < factor * leastRepair * statistics.cost)) break;
      const outset = outsetAfter(training, statistics, changes);
      statistics = await this.trainRound(outset, { ...round, ...REPAIR });
    }
    return statistics;
  }

  /** The changes that the goal needs, and the moves that save `factor` times what they lose. */
  private changesFor(statistics: ClusterStatistics, factor: number): Changes {
    const { goal, payoff } = this.setting;
    const { rows, fixedCount } = this.training;
    const changes = new Changes(statistics, fixedCount);
    if (goal.kind === 'count') {
      while (changes.count < goal.count && changes.nextGain > 0) changes.open();
      while (changes.count > goal.count && changes.nextLoss < Infinity) changes.close();
    } else {
      const hasRoom = (): boolean => changes.count * BATCHES.fewestClients < rows;
      while (hasRoom() && changes.nextGain * payoff > goal.price) changes.open();
      while (changes.nextLoss < goal.price) {
        changes.close();
        // The count was measured to pay, so a poor place is more likely at fault.
        if (changes.nextGain * BATCHES.exchange.optimism > goal.price) changes.open();
      }
    }
    changes.exchange(factor);
    return changes;
  }

  /** A list of twice the length misses about half as much. Dense batches are quicker than lists of half the centres. */
  private resizeLists({ missed, centres }: ClusterStatistics, { mostMissed }: Round): void {
    const wanted = 4 * Math.ceil((this.neighbours * Math.max(1, missed / mostMissed)) / 4);
    this.neighbours =
      2 * wanted > rowCount(centres) && rowCount(centres) < BATCHES.mostFirstCentres ? Infinity : wanted;
  }
}
