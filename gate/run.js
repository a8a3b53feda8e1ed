// Judges the built library on seeded, generated problems, and fails on the worst case: npm run gate -- --help
import { existsSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { range } from '../test/support/plain.js';
import { readFlags, USAGE } from './flags.js';
import { runAll } from './pool.js';
import { Report } from './report.js';
import { SECTIONS } from './sections/index.js';
import { buildWithout } from './without.js';

function tasksOf(name, { seed, count, quick, only, case: single }) {
  const section = SECTIONS[name];
  const end = section.isEndless ? Infinity : section.count();
  const numbers = single === undefined ? range(count ?? section.count(quick)) : [single];
  return numbers
    .filter((number) => number < end && !(quick && section.isSlow(seed, number)))
    .map((number) => ({ section: name, seed, number, traits: section.traits(seed, number) }))
    .filter(({ traits }) => only.every((word) => word === name || traits.includes(word)));
}

function chooseTasks(flags) {
  const named = flags.only.filter((word) => Object.hasOwn(SECTIONS, word));
  const isWhole = flags.only.length === 0 && flags.case === undefined && flags.count === undefined;
  const names = named.length > 0 ? named : isWhole ? Object.keys(SECTIONS) : ['problems'];
  const tasks = names.flatMap((name) => tasksOf(name, flags));
  if (tasks.length === 0) throw new Error('No case fits these options.');
  return tasks;
}

async function entryOf({ library = fileURLToPath(new URL('..', import.meta.url)), without }) {
  if (without) return buildWithout(without);
  const entry = resolve(library, 'dist/node/index.js');
  if (!existsSync(entry)) throw new Error(`${entry} is missing: run npm run build in that checkout.`);
  return entry;
}

/** In the order of the cases and without seconds, so that two builds' files can be compared line by line. */
function record(path, results) {
  const ordered = results.toSorted((a, b) => a.section.localeCompare(b.section) || a.number - b.number);
  const lines = ordered.flatMap(({ section, seed, number, calls }) =>
    calls.map((call) => `${JSON.stringify({ section, seed, case: number, ...call, seconds: undefined })}\n`),
  );
  writeFileSync(path, lines.join(''));
}

async function main() {
  const flags = readFlags();
  if (flags.help) return console.log(USAGE);
  const tasks = chooseTasks(flags);
  const entry = await entryOf(flags);
  // A path that cannot be written should fail before the long run.
  if (flags.record) record(flags.record, []);
  const report = new Report(['library', 'without'].flatMap((name) => (flags[name] ? [`--${name}`, flags[name]] : [])));
  const results = [];
  await runAll(tasks, { entry, jobs: flags.jobs }, (result) => {
    results.push(result);
    report.add(result, flags.case !== undefined);
    if (process.stderr.isTTY) process.stderr.write(`${results.length} of ${tasks.length}\r`);
  });
  if (flags.record) record(flags.record, results);
  process.exitCode = report.finish() ? 0 : 1;
}

process.on('SIGINT', () => process.exit(130));
process.on('SIGTERM', () => process.exit(143));
await main().catch((error) => {
  console.error(`${error.message}\nSee npm run gate -- --help.`);
  process.exit(2);
});
