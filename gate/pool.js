// Runs cases in child processes, so that a crash or a hang fails one case and not the gate.
import { fork } from 'node:child_process';
import { range } from '../test/support/plain.js';
import { HUNG_SECONDS } from './limits.js';

function runIn(child, task) {
  return new Promise((resolve) => {
    let hasHung = false;
    const timer = setTimeout(() => (hasHung = child.kill('SIGKILL')), 1000 * HUNG_SECONDS);
    const end = (result) => {
      clearTimeout(timer);
      child.off('message', end).off('exit', onExit);
      resolve(result);
    };
    const onExit = (code, signal) => {
      const detail = hasHung ? `no answer in ${HUNG_SECONDS} s` : `the process ended with ${signal ?? code}`;
      end({ failures: [{ kind: 'crash', detail }], calls: [], scores: [], notes: [], hasDied: true });
    };
    child.on('message', end).on('exit', onExit).send(task);
  });
}

export async function runAll(tasks, { entry, jobs }, onResult) {
  const waiting = tasks.values();
  const children = new Set();
  process.on('exit', () => children.forEach((child) => child.kill('SIGKILL')));

  async function work() {
    let child;
    for (const task of waiting) {
      child ??= fork(new URL('job.js', import.meta.url), [entry], { serialization: 'advanced' });
      children.add(child);
      const result = await runIn(child, task);
      if (result.hasDied) child = undefined;
      onResult({ ...task, ...result });
    }
    child?.disconnect();
  }

  await Promise.all(range(jobs, work));
}
