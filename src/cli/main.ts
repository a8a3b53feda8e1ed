#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { commands } from '../generated/commands.js';
import { messageOf, UflError, type UflErrorCode } from '../problem/errors.js';
import { reasonOf } from './output.js';
import { clearProgress } from './progress.js';

const BAD_INPUT: UflErrorCode[] = ['invalid-input', 'invalid-option', 'invalid-file', 'infeasible', 'too-large'];
const FIRST_IN_HELP = ['solve', 'sweep', 'assign'];
/** The library's options, as its messages name them, to be respelt as flags. */
const OPTION_NAMES = /(?<![\w"/-])(openingCost|timeLimit|targetDimensions|intrinsicDimensions)\b(?![."/]\w)|^(epsilon|kappa|threads|backend|method)(?= )/g;

function buildProgram(): Command {
  const { version, description } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('ufl').description(description).version(version).exitOverride().showHelpAfterError('Add --help for usage.');
  program.configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'ufl:')) });
  program.addHelpText('after', '\nExample:\n  ufl sample blobs.csv\n  ufl solve blobs.csv --opening-cost 5 --plot blobs.svg');
  for (const register of commands) register(program);
  const rank = (command: Command): number => (FIRST_IN_HELP.indexOf(command.name()) + 1 || Infinity);
  (program.commands as Command[]).sort((a, b) => rank(a) - rank(b) || 0);
  return program;
}

function report(error: unknown): number {
  clearProgress();
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof UflError) {
    console.error(`ufl: ${error.message.replace(OPTION_NAMES, (name) => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`)}`);
    return BAD_INPUT.includes(error.code) ? 2 : 1;
  }
  console.error(process.env.UFL_DEBUG ? error : `ufl: unexpected failure: ${messageOf(error)}\nSet UFL_DEBUG=1 to see where.`);
  return 1;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  process.exit(error.code === 'EPIPE' ? 0 : report(new UflError('write-failed', `standard output cannot be written: ${reasonOf(error)}.`)));
});

try {
  await buildProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
