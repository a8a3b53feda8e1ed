// A child process that runs the cases which it is sent, against the library that its argument names.
import { pathToFileURL } from 'node:url';
import { SECTIONS } from './sections/index.js';
import { cpuSeconds, Trial } from './trial.js';

const loading = import(pathToFileURL(process.argv[2]).href);

process.on('disconnect', () => process.exit());
process.on('message', async ({ section, seed, number }) => {
  const trial = new Trial(await loading);
  const started = cpuSeconds();
  try {
    await SECTIONS[section].run(trial, seed, number);
  } catch (error) {
    trial.failures.push({ kind: 'the gate threw', detail: error.stack, call: trial.calls.at(-1)?.call });
  }
  process.send({ ...trial, seconds: cpuSeconds() - started });
});
