// A call in one line, with long lists cut to their size.
import { spaceOf } from '../judges/space.js';

function show(value) {
  if (typeof value === 'number') return String(Number(value.toPrecision(6)));
  if (typeof value !== 'object') return JSON.stringify(value);
  if (value.data)
    return `<${value.data.length / value.dimensions} × ${value.dimensions} ${value.data.constructor.name}>`;
  if (typeof value[0] === 'object') return `<${value.length} rows>`;
  return value.length > 4 ? `<${value.length} numbers>` : `[${Array.from(value, show).join(', ')}]`;
}

export function describe(problem) {
  const { call, input, options } = problem;
  const { clients, sites } = spaceOf(problem);
  const inputs = {
    solveMetric: () => `${clients}, <${input.metric} distances in ${input.dimensions} dimensions>`,
    solvePairs: () => `<${input.costs.length} pairs of ${clients} clients and ${sites} sites>`,
    solveGraph: () => `<${clients} nodes, ${input.from.length} ${input.directed ? 'one-way ' : ''}edges>`,
  };
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const list = given.map(([name, value]) => `${name}: ${show(value)}`).join(', ');
  return `${call}(${inputs[call]?.() ?? show(input)}, { ${list} })`;
}
