import type { Solution } from 'ufl-webgpu';
import type { Solved } from './solved.js';

/** Each step holds a label and a distance for every point, so only the latest are kept. */
const MOST_STEPS = 12;

type Figures = Pick<Solution, 'cost' | 'count'>;

/** The latest "what if", and what its cost is to be compared with. */
export interface Comparison {
  description: string;
  before: Figures;
  /** The solution before any change, once there has been more than one. */
  original?: Figures;
  canUndo: boolean;
}

/** The solution that is shown, and those that "what if" led from. */
export class History {
  private steps: { solved: Solved; comparison?: Omit<Comparison, 'canUndo'> }[] = [];

  get solved(): Solved | undefined {
    return this.steps.at(-1)?.solved;
  }

  get comparison(): Comparison | undefined {
    const comparison = this.steps.at(-1)?.comparison;
    return comparison && { ...comparison, canUndo: this.steps.length > 1 };
  }

  restart(solved?: Solved): void {
    this.steps = solved ? [{ solved }] : [];
  }

  /** For the same question, answered again. */
  replace(solved: Solved): void {
    this.steps[this.steps.length - 1].solved = solved;
  }

  push(solved: Solved, description: string): void {
    const { cost, count } = this.solved!.solution;
    const original = this.comparison?.original ?? this.comparison?.before;
    const comparison = { description, before: { cost, count }, original };
    this.steps = [...this.steps, { solved, comparison }].slice(-MOST_STEPS);
  }

  undo(): void {
    if (this.steps.length > 1) this.steps.pop();
  }
}
