import loadHighs from 'highs';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/problem/random.ts';
import { boundOf, finiteInstance, range, serve } from '../support/instances.js';

const highs = await loadHighs();

/** The model's optimum as a mixed-integer program, or that of its linear relaxation. */
function optimise({ costs, standing, weights, goal }, { integral }) {
  const sites = range(costs[0].length - standing);
  const objective = sites.map((site) => `${goal.sitePrices?.[site] ?? goal.price ?? 0} y${site}`);
  const rules =
    goal.kind === 'count' ? [`${sites.map((site) => `y${site}`).join(' + ')} = ${goal.count - standing}`] : [];
  costs.forEach((row, client) => {
    if (weights?.[client] === 0) return;
    const allowed = range(row.length).filter((column) => row[column] < Infinity);
    objective.push(...allowed.map((column) => `${row[column] * (weights?.[client] ?? 1)} x${client}_${column}`));
    rules.push(`${allowed.map((column) => `x${client}_${column}`).join(' + ')} = 1`);
    rules.push(
      ...allowed
        .filter((column) => column >= standing)
        .map((column) => `x${client}_${column} - y${column - standing} <= 0`),
    );
  });
  const binary = integral ? ['Binary', ...sites.map((site) => `y${site}`)] : [];
  const program = [
    'Minimize',
    `cost: ${objective.join('\n + ')}`,
    'Subject To',
    ...rules.map((rule, i) => `r${i}: ${rule}`),
    ...binary,
    'End',
  ];
  const { Status, ObjectiveValue, Columns } = highs.solve(program.join('\n'), { mip_rel_gap: 0 });
  return Status === 'Optimal'
    ? { cost: ObjectiveValue, opened: sites.filter((site) => Columns[`y${site}`].Primal > 0.5) }
    : undefined;
}

describe('the bound is at most the linear relaxation by HiGHS, and within 1% of it', () => {
  it.each([
    { kind: 'points', metric: 'euclidean', dimensions: 2 },
    { kind: 'points', metric: 'euclidean', dimensions: 24 },
    { kind: 'points', metric: 'haversine', dimensions: 2 },
    { kind: 'listed', metric: 'manhattan', dimensions: 3 },
    { kind: 'listed', metric: 'cosine', dimensions: 4 },
    { kind: 'metric', metric: 'manhattan', dimensions: 2 },
    { kind: 'table', metric: 'euclidean', dimensions: 2 },
  ])('$kind, $metric, $dimensions dimensions', async (shape) => {
    let checked = 0;
    for (let seed = 1; seed <= 10; seed++) {
      const { problem, model } = finiteInstance(new Random(seed), {
        ...shape,
        clients: 50,
        sites: shape.kind === 'table' ? 16 : 36,
      });
      const optimum = optimise(model, { integral: true });
      if (!optimum) continue;
      const solution = serve(model, optimum.opened);
      const bound = await boundOf(problem, solution);
      const relaxed = optimise(model, { integral: false }).cost;
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(solution.cost);
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(relaxed * (1 + 1e-7));
      expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(0.99 * relaxed);
      checked++;
    }
    expect(checked).toBeGreaterThan(5);
  });
});
