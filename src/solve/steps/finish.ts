// The last step: geometric medians in the original space (Lemma 5.1), and each client's true nearest facility.
import type { Session } from '../../backend/session.js';
import type { FiniteEffort } from '../../problem/types.js';
import { BUDGETS, medianStepsFor, type Budget } from '../effort.js';
import { fitCount } from '../layout/fit-count.js';
import { layOut } from '../layout/layout.js';
import type { Layout, Space } from '../spaces/space.js';

/** The arrays of `layout` may be overwritten. */
export async function finish(
  session: Session,
  space: Space,
  layout: Layout,
  effort: FiniteEffort,
  count?: number,
): Promise<Layout> {
  const polished = await polish(space, layout, BUDGETS[effort]);
  return assignExactly(session, space, polished, count);
}

type Draft = Pick<Layout, 'facilities' | 'labels'>;

/** The labels that come back are only hints for the next assignment. */
async function polish(space: Space, layout: Layout, budget: Budget): Promise<Draft> {
  const { facilities, labels, connectionCost } = layout;
  space.recycle?.(layout);
  if (!space.polish || connectionCost === 0) return layout;
  return {
    facilities: await space.polish(
      facilities,
      medianStepsFor(budget, labels.length, facilities.centres.dimensions),
      labels,
    ),
    labels,
  };
}

/** Gives every client a facility that is truly nearest, and leaves no facility idle that could serve. */
async function assignExactly(
  session: Session,
  space: Space,
  { facilities, labels }: Draft,
  count?: number,
): Promise<Layout> {
  let layout = await layOut(space, facilities, { accuracy: 'exact', hints: labels });
  for (let attempt = 2; count !== undefined && layout.count !== count; attempt--) {
    layout = await fitCount(session, space, layout, count);
    layout = await layOut(space, layout.facilities, { accuracy: 'exact', hints: layout.labels }, attempt === 0);
  }
  return layout;
}
