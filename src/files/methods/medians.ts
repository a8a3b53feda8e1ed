// Moves facilities towards the medians of their clusters, step by step. Each step ends in a record, from which a later
// call resumes.
import { GEOMETRIES } from '../../problem/metrics.js';
import { rowsIn, rangesOf } from '../input/lots.js';
import type { Places } from '../tasks/cloud.js';
import type { AxisSums, WeiszfeldSums } from '../tasks/median-sums.js';
import type { Name } from '../work/folder.js';
import { stepAlongAxes } from './axis-step.js';
import { mergeDown } from './merge.js';
import type { Job } from './outcome.js';
import { RunningSums } from './running-sums.js';
import type { Step } from './steps.js';

export interface MoveRequest {
  /** What the names of the records start with. */
  round: string;
  /** The number of leading facilities that stay. */
  fixed: number;
  steps: Step[];
}

type State = Places & Partial<WeiszfeldSums>;

/** `pulls` say how firmly the start holds each facility against the first batches. */
export async function moveToMedians(
  job: Job,
  { round, fixed, steps }: MoveRequest,
  start: Places,
  pulls?: Float64Array,
): Promise<Places> {
  const { coordinator, dataset } = job;
  const { folder } = coordinator;
  const geometry = GEOMETRIES[dataset.metric];
  const stateAfter = (done: number): Name<State> => `${round}-centres-${done}`;
  const rowsOf = ({ lots }: Step): number => lots.reduce((sum, lot) => sum + rowsIn(rangesOf(lot, dataset.points)), 0);
  const rows = steps.map(rowsOf);
  // The pass that labels follows.
  let rowsLeft = rows.reduce((sum, count) => sum + count, dataset.points);
  let done = steps.length;
  while (done > 0 && !folder.has(stateAfter(done))) done--;
  if (done === 0) await folder.remember(stateAfter(0), async () => ({ ...start, pulls }));

  for (const [index, step] of steps.entries()) {
    const stage = { title: 'improve', name: `${round}-step-${index}`, share: rows[index] / rowsLeft };
    rowsLeft -= rows[index];
    coordinator.rowsRead += rows[index];
    if (index < done) {
      await coordinator.meter.stage(stage.title, stage.share, async () => {}, 1);
      continue;
    }
    const requests = step.lots.map((lot) => ({ lot, centres: stateAfter(index) }));
    const names = await coordinator.tasks(geometry.norm === 'l1' ? 'axisPulls' : 'pulls', stage, requests);
    const state = folder.read(stateAfter(index));
    if (geometry.norm === 'l1') {
      const sums = names.map((name) => () => folder.read(name as Name<AxisSums>));
      folder.write(stateAfter(index + 1), stepAlongAxes(state, sums, fixed, step.overshoot));
    } else {
      const sums = new RunningSums(state, geometry, step.kept);
      for (const name of names) {
        sums.add(folder.read(name as Name<WeiszfeldSums>));
        await coordinator.checkpoint();
      }
      const next = sums.step(fixed, step.overshoot);
      const { count } = step;
      if (count === undefined) folder.write(stateAfter(index + 1), next);
      else
        await coordinator.here(
          { ...stage, name: stateAfter(index + 1), share: 0 },
          { count, dimensions: next.dimensions },
          (session) => mergeDown(session, next, { count, fixed, geometry }),
        );
    }
    folder.remove(stateAfter(index), ...names);
  }
  const { places, dimensions } = folder.read(stateAfter(steps.length));
  return { places, dimensions };
}
