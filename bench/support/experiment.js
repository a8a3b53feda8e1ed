// What the experiments behind docs/method.md share. They measure costs, not times, so they run in one process.
import { mkdirSync, writeFileSync } from 'node:fs';
import { drawChart } from 'ufl-webgpu/io';
import { missedCount, say } from './report.js';

const CHARTS = new URL('../../docs/charts/', import.meta.url);

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const tenths = (share) => `${(100 * share).toFixed(1)}%`;

export function saveChart(name, ...panels) {
  mkdirSync(CHARTS, { recursive: true });
  writeFileSync(new URL(name, CHARTS), drawChart(...panels));
  say(`Drew docs/charts/${name}.`);
}

/** Runs the experiments that the command line names, or all. */
export async function runExperiments(experiments) {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(experiments);
  if (!names.every((name) => Object.hasOwn(experiments, name))) {
    console.error(`Arguments: any of ${Object.keys(experiments).join(', ')} (default: all)`);
    process.exit(2);
  }
  for (const name of names) {
    say(`## ${name}`);
    await experiments[name]();
  }
  say(`Targets missed: ${missedCount()}.`);
}
