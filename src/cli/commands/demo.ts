import { accessSync, constants, statSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { UflError } from '../../problem/errors.js';
import {
  addExamples,
  addInputFlags,
  metricOption,
  numberFlag,
  readOptions,
  weightsOption,
  type InputFlags,
} from '../flags.js';

const USUAL_PORT = 8350;

export function register(program: Command): void {
  const command = program
    .command('demo')
    .description('serve the browser demo on this machine')
    .argument('[file]', 'points for the page to open on (default: the cities of the world)')
    .option(
      '--port <number>',
      `the port; 0 takes any free one (default: ${USUAL_PORT} if it is free)`,
      numberFlag('a whole number from 0 to 65535', (value) => Number.isInteger(value) && value >= 0 && value <= 65535),
    )
    .addOption(weightsOption())
    .addOption(metricOption())
    .action(demo);
  addExamples(addInputFlags(command), 'ufl demo', 'ufl demo stores.csv --weights sales --port 8080');
}

async function demo(path: string | undefined, flags: InputFlags & { port?: number }): Promise<void> {
  if (path !== undefined) checkReadable(path);
  const { LOOPBACK, serveDemo } = await import('../demo-server.js');
  const site = fileURLToPath(new URL('../demo/', import.meta.url));
  const listen = (port: number): Promise<Server> =>
    serveDemo(site, port, path === undefined ? undefined : { path, options: readOptions(flags) });
  const server = await listen(flags.port ?? USUAL_PORT).catch((error: NodeJS.ErrnoException) => {
    if (error.syscall !== 'listen') throw error;
    if (flags.port === undefined) return listen(0);
    throw new UflError(
      'invalid-option',
      `port ${flags.port} ${error.code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${error.code})`}. Choose another with --port.`,
    );
  });
  console.log(`The demo is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\nPress Ctrl-C to stop.`);
}

function checkReadable(path: string): void {
  const refuse = (reason: string): UflError => new UflError('invalid-file', `${path}: ${reason}`);
  if (path === '-') throw refuse('the demo needs a file, not standard input.');
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw refuse(
      (error as NodeJS.ErrnoException).code === 'EACCES'
        ? 'there is no permission to read it.'
        : 'there is no such file.',
    );
  }
  if (!statSync(path).isFile()) throw refuse('it is not a regular file.');
}
