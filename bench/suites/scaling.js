// How time and memory follow the input's size and shape, and the number of threads.
import { product, THREADS } from '../support/bench.js';
import { narrowManifold, sampled, wideManifold } from '../support/inputs.js';
import { atLeast, atMost, figure, megabytes, say, table, times, usualCells, whole } from '../support/report.js';

/** A cliff should show in the table, and not hold up the benchmark. */
const CLIFF_SECONDS = 60;

const memoryLimit = ({ points, dimensions }) => 3 * 4 * points * dimensions + 150 * points + 300e6;
const cellsOf = (result) => ({
  ...usualCells(result),
  Memory: atMost(result.peakBytes, memoryLimit(result), megabytes),
});

export async function scaling(bench) {
  table(
    await bench.each(
      [
        [wideManifold, 1e5],
        [narrowManifold, 1e6],
      ],
      async ([manifold, count]) => {
        const rows = [];
        let before;
        for (const problem of [manifold(count), manifold(10 * count)]) {
          const [result] = await bench.measure(problem, [product()]);
          const growth = before && {
            'Time for ten times the points': atMost(result.seconds / before.seconds, 13, times),
          };
          rows.push({
            Input: problem.input.name,
            'Points a facility': whole(result.points / result.count),
            ...cellsOf(result),
            ...growth,
          });
          before = result;
        }
        return rows;
      },
    ),
  );
}

export async function cliffs(bench) {
  const usual = wideManifold(1e5);
  const gaussian = sampled('Gaussian', { count: 1e5, dimensions: 128, clusters: 1, noise: 1 });
  const planar = sampled('blobs', { count: 1e5, dimensions: 2 });
  // Two Gaussian points lie about 16 apart, and 11.3 from the mean.
  const problems = [
    usual,
    ...[1e6, 30, 1].map((openingCost) => ({ input: gaussian, openingCost })),
    ...[1e6, 0.1].map((openingCost) => ({ input: usual.input, openingCost })),
    ...[1e6, 1, 1e-5].map((openingCost) => ({ input: planar, openingCost })),
  ];
  let first;
  table(
    await bench.each(problems, async (problem) => {
      const [result] = await bench.measure(problem, [product(problem === usual ? {} : { timeLimit: CLIFF_SECONDS })]);
      first ??= result;
      const time = `${times(result.seconds / first.seconds)}${result.stoppedEarly ? `, **cut short** at ${CLIFF_SECONDS} s` : ''}`;
      return {
        Input: problem.input.name,
        Price: figure(problem.openingCost),
        ...cellsOf(result),
        'Time against the first row': time,
      };
    }),
  );
}

export async function small(bench) {
  const problems = [
    [2, 0.2],
    [128, 5],
  ].map(([dimensions, openingCost]) => ({ input: sampled('blobs', { count: 1000, dimensions }), openingCost }));
  table(
    await bench.each(problems, async (problem) => {
      const [result] = await bench.measure(problem, [product()]);
      return {
        Input: problem.input.name,
        Facilities: whole(result.count),
        Milliseconds: atMost(1000 * result.seconds, 100, whole),
      };
    }),
  );
}

export async function threads(bench) {
  table(
    await bench.each([wideManifold(1e6), narrowManifold(1e6)], async (problem) => {
      const [one, several] = await bench.measure(problem, [product({ threads: 1 }), product()]);
      if (one.cost !== several.cost)
        throw new Error(`${problem.input.name} costs ${one.cost} on one thread and ${several.cost} on ${THREADS}.`);
      return {
        Input: problem.input.name,
        'Seconds, 1 thread': figure(one.seconds),
        [`Seconds, ${THREADS} threads`]: figure(several.seconds),
        Gain: atLeast(one.seconds / several.seconds, 1.6, times),
      };
    }),
  );
  say('The costs are the same on either number of threads.');
}
