// A sample can only guess which clusters deserve a facility of their own.
// So it opens too many, and those that are missed least are merged once the passes have measured them on far more rows.
import type { Session } from '../../backend/session.js';
import { allItems, pick } from '../../problem/groups.js';
import { type Geometry, lengthBetween } from '../../problem/metrics.js';
import { rowOf, selectRows } from '../../problem/points.js';
import { putOnSphere } from '../../solve/layout/median.js';
import { attachRows, centresOf, type Places } from '../tasks/cloud.js';
import type { WeiszfeldSums } from '../tasks/median-sums.js';

type State = Places & WeiszfeldSums;

/** The first `fixed` centres stay as they are. The arrays of `state` are overwritten. */
export async function mergeDown(
  session: Session,
  state: State,
  { count, fixed, geometry }: { count: number; fixed: number; geometry: Geometry },
): Promise<State> {
  while (state.pulls.length > count) {
    const partners = await session.cpu.arena.scope(() => nearestOthers(session, state));
    state = mergePairs(state, partners, state.pulls.length - count, fixed, geometry);
  }
  return state;
}

async function nearestOthers(session: Session, state: State): Promise<Uint32Array> {
  const centres = centresOf(state);
  const { resident, rowOfInput } = await attachRows(session, { points: centres }, 'euclidean');
  const { labels, secondLabels } = await resident.nearestTwo(centres);
  return rowOfInput.map((point, centre) => (labels[point] === centre ? secondLabels[point] : labels[point]));
}

/** Merges up to `most` centres into their partners, cheapest first, and none twice. */
function mergePairs(state: State, partners: Uint32Array, most: number, fixed: number, geometry: Geometry): State {
  const { pulls, offsets, dimensions } = state;
  const centres = centresOf(state);
  // Near its median a cluster's cost is like a spring's, with the Weiszfeld weights as stiffness.
  // The stiffer of two moves less.
  const moved = (centre: number): number =>
    partners[centre] < fixed ? 0 : pulls[centre] / (pulls[centre] + pulls[partners[centre]]) || 0;
  const losses = Float64Array.from(partners, (partner, centre) => {
    const gap = lengthBetween('l2', centres, centre, centres, partner);
    return stiffnessOf(state, centre, gap) * (1 - moved(centre)) * gap * gap;
  });
  const isUsed = new Uint8Array(pulls.length);
  const gone = new Set<number>();
  for (const centre of allItems(pulls.length)
    .subarray(fixed)
    .sort((a, b) => losses[a] - losses[b])) {
    const partner = partners[centre];
    if (isUsed[centre] || isUsed[partner]) continue;
    isUsed[centre] = isUsed[partner] = 1;
    const [from, to, share] = [rowOf(centres, centre), rowOf(centres, partner), moved(centre)];
    for (let axis = 0; axis < dimensions; axis++) {
      to[axis] += share * (from[axis] - to[axis]);
      offsets[partner * dimensions + axis] += offsets[centre * dimensions + axis];
    }
    if (geometry.sphere > 0 && share > 0) putOnSphere(to, geometry.sphere, from);
    pulls[partner] += pulls[centre];
    if (gone.add(centre).size === most) break;
  }
  const kept = allItems(pulls.length).filter((centre) => !gone.has(centre));
  const keptRows = (data: Float64Array): Float64Array => selectRows({ data, dimensions }, kept).data;
  return {
    dimensions,
    places: keptRows(state.places),
    offsets: keptRows(offsets),
    anchors: keptRows(state.anchors),
    pulls: pick(pulls, kept),
    anchorWeights: pick(state.anchorWeights, kept),
  };
}

/** The anchor is not in the sums, and it may be all that a far cluster has. */
function stiffnessOf({ pulls, anchorWeights }: State, centre: number, gap: number): number {
  return pulls[centre] + (gap > 0 ? (2 * anchorWeights[centre]) / gap : 0);
}
