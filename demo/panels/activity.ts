import type { Progress } from 'ufl-webgpu';
import { messageOf } from '../../src/problem/errors.js';
import type { Outcome } from '../engine/engine.js';
import { byId } from './dom.js';
import { amount, counted, duration, gapPercent, longAmount, whole } from './format.js';

/** Does some work, and asks `isCurrent` before it starts any more. Resolves with false if it was cut short. */
export type Task = (isCurrent: () => boolean) => Promise<boolean>;

/** The figures over the picture, the progress of the task at hand, and whatever went wrong. */
export class Activity {
  private readonly card = byId('result');
  private readonly bar = byId<HTMLProgressElement>('progress');
  private readonly button = byId('cancel');
  private label = '';
  private restingStatus = '';
  private latest = 0;
  private cancelled = false;
  private again = (): void => {};

  constructor(cancel: () => void) {
    this.button.addEventListener('click', () => {
      if (this.card.dataset.state !== 'busy') return this.again();
      this.cancelled = true;
      cancel();
    });
    byId('dismiss').addEventListener('click', () => this.showProblem(''));
  }

  /**
   * Shows `task` as running until it ends or a later one takes its place.
   * `canFinish` offers to end it early with what it has.
   */
  async run(label: string, task: Task, { canFinish = false } = {}): Promise<void> {
    const id = ++this.latest;
    this.label = label;
    this.cancelled = false;
    this.again = () => void this.run(label, task, { canFinish });
    this.showProblem('');
    this.setState('busy', `${label}…`);
    this.bar.value = 0;
    byId('finish').hidden = !canFinish;
    try {
      const finished = await task(() => id === this.latest && !this.cancelled);
      if (id === this.latest)
        this.setState(finished ? 'done' : 'cancelled', finished ? this.restingStatus : 'Cancelled');
    } catch (error) {
      if (id !== this.latest) return;
      this.setState('failed', this.restingStatus);
      this.showProblem(messageOf(error));
    }
  }

  showProgress({ stage, fraction, cost }: Progress): void {
    if (this.card.dataset.state !== 'busy') return;
    this.bar.value = fraction;
    const details = [stage, `${Math.floor(100 * fraction)}%`, cost === undefined ? '' : `best cost ${amount(cost)}`];
    byId('status').textContent = [this.label, ...details].filter(Boolean).join(' · ');
  }

  showProblem(message: string): void {
    byId('problem').hidden = message === '';
    byId('problem-text').textContent = message;
  }

  /** With nothing, clears the figures and disables what needs a solution. */
  showSolution(points: number, summary?: Outcome): void {
    const certify = summary?.stats.seconds.certify ?? 0;
    const figures = {
      count: summary && whole(summary.count),
      cost: summary && longAmount(summary.cost),
      time: summary && duration(summary.stats.seconds.solve - certify),
      gap: summary?.gap === undefined ? undefined : gapPercent(summary.gap),
    };
    for (const [name, text = '–'] of Object.entries(figures)) byId(`result-${name}`).textContent = text;
    byId('result-cost').title = String(summary?.cost ?? '');
    for (const button of document.querySelectorAll<HTMLButtonElement>('[data-needs-solution]'))
      button.disabled = !summary;

    const proof = byId('proof');
    proof.hidden = summary?.lowerBound === undefined;
    const bound = longAmount(summary?.lowerBound ?? 0, 'floor');
    const isEdited = summary && (summary.comparison || summary.pinned + summary.excluded > 0);
    const rival = isEdited ? 'solution with your changes' : 'solution';
    proof.textContent = `Proven in ${duration(certify)}: no ${rival} costs less than ${bound}, so this one is within ${figures.gap} of the optimum.`;
    this.restingStatus = summary ? `${counted(points, 'point')} ${howSolved(summary)}` : counted(points, 'point');
  }

  private setState(state: 'busy' | 'done' | 'cancelled' | 'failed', status: string): void {
    this.card.dataset.state = state;
    this.bar.hidden = state !== 'busy';
    // A change to the shown solution would cancel the one on its way.
    for (const control of document.querySelectorAll<HTMLElement>('[data-edits]')) control.inert = state === 'busy';
    byId('finish').hidden = true;
    this.button.hidden = state === 'done' || state === 'failed';
    this.button.textContent = state === 'busy' ? 'Cancel' : 'Start again';
    // A screen reader should hear the outcome, not every percent.
    byId('status').ariaBusy = String(state === 'busy');
    byId('status').textContent = status;
  }
}

function howSolved({ backend, stats, unserved }: Outcome): string {
  const place = backend === 'cpu' ? 'the CPU' : stats.gpu?.software ? 'a software GPU' : 'the GPU';
  const split = stats.plan.some(({ step }) => step === 'parts') ? ` in ${counted(stats.parts, 'part')}` : '';
  const how = `solved${split} on ${place}${stats.stoppedEarly ? ', finished early' : ''}`;
  return unserved > 0 ? `(${whole(unserved)} unserved) ${how}` : how;
}
