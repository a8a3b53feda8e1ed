// What differs between a price and a count, for every search.
import type { Session } from '../backend/session.js';
import type { Goal } from '../problem/problem.js';
import { fitCount } from './layout/fit-count.js';
import { openingCostOf } from './layout/layout.js';
import type { Layout, Priced, Space } from './spaces/space.js';

/** What the goal asks to make least. */
export function costUnder(goal: Goal, space: Priced, layout: Layout): number {
  return layout.connectionCost + (goal.kind === 'price' ? openingCostOf(space, layout, goal.price) : 0);
}

/** The layout itself if the goal allows it, and otherwise a like one that it does. */
export async function fitTo(goal: Goal, session: Session, space: Space, layout: Layout): Promise<Layout> {
  if (goal.kind === 'price' || layout.count === goal.count) return layout;
  return session.run.stage('assign', () => fitCount(session, space, layout, goal.count));
}

/** The first, unless the second is cheaper. */
export function cheaperUnder(goal: Goal, space: Space, first: Layout, second: Layout): Layout {
  return costUnder(goal, space, second) < costUnder(goal, space, first) ? second : first;
}
