// What the benchmark scripts share: their flags, a temporary folder, and running the chosen suites.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Bench, THREADS } from './bench.js';
import { MissingInput } from './inputs.js';
import { missedCount, say } from './report.js';

const FLAGS = {
  runs: { type: 'string', default: '3' },
  shrink: { type: 'string', default: '1' },
  only: { type: 'string' },
  efforts: { type: 'string', default: 'fast,default,best' },
  against: { type: 'string' },
  help: { type: 'boolean' },
};

function readArguments(names) {
  const usage = `Arguments: [suite…] [--runs N] [--shrink N] [--only A,B] [--efforts A,B] [--against DIR]
  suite       ${names.join(', ')} (default: all)
  --runs N    report the median of N runs (default: 3)
  --shrink N  keep one point in N, to try the benchmark out
  --only      the families or inputs to run, in the suites that name several
  --efforts   the efforts to run, in the suites that compare them
  --against   another built checkout, for the suite "against", which is then the default`;
  try {
    const { values, positionals } = parseArgs({ options: FLAGS, allowPositionals: true });
    if (values.help) {
      say(usage);
      process.exit(0);
    }
    if (values.against && !(names.includes('against') && positionals.every((name) => name === 'against')))
      throw new Error('--against belongs to the suite "against" of npm run bench. Choose its rows with --only.');
    for (const name of positionals) if (!names.includes(name)) throw new Error(`There is no suite "${name}".`);
    for (const flag of ['runs', 'shrink'])
      if (!/^[1-9]\d*$/.test(values[flag]))
        throw new Error(`--${flag} must be a positive integer, not "${values[flag]}".`);
    return {
      chosen: positionals.length > 0 ? positionals : values.against ? ['against'] : names,
      against: values.against,
      runs: Number(values.runs),
      shrink: Number(values.shrink),
      only: values.only?.split(','),
      efforts: values.efforts.split(','),
    };
  } catch (error) {
    console.error(`${error.message}\n${usage}`);
    process.exit(2);
  }
}

/** A suite is a function of a `Bench` that prints its tables. One that fails does not stop the others. */
export async function runSuites(suites) {
  const { chosen, runs, shrink, only, efforts, against } = readArguments(Object.keys(suites));
  const folder = mkdtempSync(join(tmpdir(), 'ufl-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  for (const [signal, code] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])
    process.on(signal, () => process.exit(code));
  const bench = new Bench({ folder, runs, shrink, only, efforts, against });

  say(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}. CPU backend, ${THREADS} threads, ${runs > 1 ? `median of ${runs} runs` : 'one run'}.
Each run is a cold call in a new process, without reading files. Memory is that process's peak. Costs are recomputed in float64.`);
  if (shrink > 1) say(`**Inputs keep one point in ${shrink}, so the targets and reference costs do not apply.**`);
  for (const name of new Set(chosen)) {
    say(`## ${name}`);
    try {
      await suites[name](bench);
    } catch (error) {
      if (!(error instanceof MissingInput)) process.exitCode = 1;
      say(error instanceof MissingInput ? error.message : `**Failed:** ${error.message}`);
    }
  }
  say(`Targets missed: ${missedCount()}. The benchmark took ${Math.round(process.uptime())} s.`);
}
