// What the projection, the partition and the refinement each contribute.
import { product } from '../support/bench.js';
import { reference } from '../support/inputs.js';
import { percent, table, usualCells, whole } from '../support/report.js';

/** No part is worth this many facilities. */
const HUGE_KAPPA = 1e12;

export async function ablation(bench) {
  table(
    await bench.each(
      ['Fashion-MNIST', 'pla85900'].map((name) => reference(name)),
      async (row) => {
        const [{ dimensions, targetDimensions }] = await bench.measure(row, [product()]);
        const variants = {
          nothing: {},
          ...(targetDimensions < dimensions && {
            [`projection (\`targetDimensions: ${dimensions}\`)`]: { targetDimensions: dimensions },
          }),
          [`partition (\`kappa: ${HUGE_KAPPA.toExponential()}\`)`]: { kappa: HUGE_KAPPA },
          'refinement (`timeLimit: 0`)': { timeLimit: 0 },
        };
        const results = await bench.measure(row, Object.values(variants).map(product));
        return results.map((result, place) => ({
          Input: row.input.name,
          'Switched off': Object.keys(variants)[place],
          Parts: whole(result.parts),
          ...usualCells(result),
          'Above the best known': percent(result.cost / row.bestAnywhere - 1),
        }));
      },
    ),
  );
}
