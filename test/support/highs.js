// Optima by HiGHS, for the models of instances.js.
import loadHighs from 'highs';
import { range } from './instances.js';

const highs = await loadHighs();

/** The model's optimum as a mixed-integer program, or that of its linear relaxation. Undefined if HiGHS proves none. */
export function optimise({ costs, standing, weights, goal }, { integral, seconds = Infinity }) {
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
  const { Status, ObjectiveValue, Columns } = highs.solve(program.join('\n'), {
    mip_rel_gap: 0,
    ...(seconds < Infinity && { time_limit: seconds }),
  });
  return Status === 'Optimal'
    ? { cost: ObjectiveValue, opened: sites.filter((site) => Columns[`y${site}`].Primal > 0.5) }
    : undefined;
}
