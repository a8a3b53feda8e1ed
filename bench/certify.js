// The proven gap, and what proving it takes: node bench/certify.js [suite…] [--runs N] [--shrink N], after npm run build.
import { product } from './support/bench.js';
import { runSuites } from './support/command.js';
import { fashionImages, narrowManifold, reference, references } from './support/inputs.js';
import { atMost, figure, megabytes, percent, table, times, whole } from './support/report.js';

/** `gaps` has the places where facilities may stand, each with its target if it has one. */
async function certify(bench, problems, gaps, mostTime) {
  table(
    await bench.each(
      problems.flatMap((problem) => Object.keys(gaps).map((sites) => ({ ...problem, sites }))),
      async (problem) => {
        const { input, openingCost, sites } = problem;
        const [{ gap, seconds, certifySeconds, peakBytes }] = await bench.measure(problem, [
          product({ sites, certify: true }),
        ]);
        return {
          Input: input.name,
          Price: openingCost < 100 ? figure(openingCost) : whole(openingCost),
          Sites: sites,
          Gap: atMost(gap, gaps[sites], percent),
          Seconds: figure(seconds),
          'Against the solve alone': atMost(seconds / (seconds - certifySeconds), mostTime, times),
          Memory: megabytes(peakBytes),
        };
      },
    ),
  );
}

const NO_TARGETS = { points: undefined, anywhere: undefined };

await runSuites({
  tsplib: (bench) =>
    certify(
      bench,
      references().filter(({ file }) => file.startsWith('tsplib')),
      { points: 0.01, anywhere: 0.03 },
      20,
    ),
  images: (bench) =>
    certify(bench, [{ input: fashionImages(10_000), openingCost: 12_000 }], { ...NO_TARGETS, anywhere: 0.3 }),
  large: (bench) =>
    certify(
      bench,
      [reference('autzen_trim'), reference('cities'), narrowManifold(1e6), reference('Fashion-MNIST')],
      NO_TARGETS,
    ),
});
