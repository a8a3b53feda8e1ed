// Geometric medians in the original space (Lemma 5.1), and each client's true nearest facility.
import type { FiniteEffort } from '../../problem/types.js';
import { fitTo } from '../goal.js';
import { layOut } from '../layout/layout.js';
import type { Search } from '../searches/search.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';

const MEDIANS = {
  /** The steps for a large input. */
  steps: { fast: 1, default: 3, best: 16 } satisfies Record<FiniteEffort, number>,
  /** For each of those, a small input may spend this many operations on more, so that it converges. */
  workPerStep: 4e4,
  mostSteps: 200,
};

/** It leaves no facility idle that could serve. */
export const finish: Search = async (session, space, { goal, effort, start, report }) => {
  report('finish', 0);
  const layout = await session.run.stage('finish', async () => {
    space.recycle?.(start!);
    const facilities = await medians(space, start!, effort);
    return layOut(space, facilities, { accuracy: 'exact', hints: start!.labels });
  });
  return { layout: await fitTo(goal, session, space, layout), isFinished: true };
};

/** The facilities moved towards their medians, if they may stand anywhere. The layout's labels become mere hints. */
export async function medians(
  space: Space,
  { facilities, labels, count, connectionCost }: Layout,
  effort: FiniteEffort,
): Promise<Facilities> {
  if (!space.polish || count === 0 || connectionCost === 0) return facilities;
  const steps = MEDIANS.steps[effort];
  const affordable = Math.floor((steps * MEDIANS.workPerStep) / (labels.length * (16 + facilities.centres.dimensions)));
  return space.polish(facilities, Math.max(steps, Math.min(MEDIANS.mostSteps, affordable)), labels);
}
