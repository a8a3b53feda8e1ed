// Takes tasks from Redis, one at a time. Anyone who can write to Redis can send it a job, so a job is only data.
import { realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import type { Job } from 'bullmq';
import { badOption, messageOf, quote, UflError } from '../../problem/errors.js';
import { isFolder } from '../input/list.js';
import { checkWorkerOptions } from '../options.js';
import { Performer, TASK } from '../tasks/index.js';
import type { FilesWorker, WorkerOptions } from '../types.js';
import { isWorkFolder } from '../work/claim.js';
import { type Guard, WorkFolder } from '../work/folder.js';
import { fields, Refusal, text } from '../work/shape.js';
import { Connection, DEFAULT_WAIT_SECONDS, QUEUE } from './connection.js';
import { describeFailure, isLasting, type JobData, release, STAGE_JOB } from './jobs.js';

const JOB_DATA = fields<JobData>({ release: text, folder: text, task: TASK });
const DEFAULT_STALL_SECONDS = 30;
/** A task that has killed this many workers would kill the next too. */
const MOST_STALLS = 3;
/** Reports of progress also tell the caller that workers are alive. */
const REPORT_MILLISECONDS = 500;
/** After this long without a task, the queue's keys are deleted, in case a caller died and could not do that. */
const IDLE_MILLISECONDS = 2000;

/** Starts a worker in this process. It resolves once Redis has answered. */
export async function startWorker(options: WorkerOptions): Promise<FilesWorker> {
  checkWorkerOptions(options);
  const { redis, root, wait = DEFAULT_WAIT_SECONDS, stallAfter = DEFAULT_STALL_SECONDS } = options;
  const { onTask, onWarning = console.warn } = options;
  if (!isFolder(root)) throw badOption('root', 'a folder', root);
  const guard = guardFor(root);
  const connection = await Connection.open(redis, wait);
  const performer = new Performer({ ...options, onWarning });
  const { Worker, UnrecoverableError } = connection.bull;
  let current: Promise<unknown> = Promise.resolve();
  let idle: NodeJS.Timeout | undefined;

  async function take(job: Job): Promise<void> {
    clearTimeout(idle);
    const started = performance.now();
    try {
      if (job.name === STAGE_JOB) return;
      const name = await perform(job, performer, guard);
      onTask?.(`${name} took ${((performance.now() - started) / 1000).toFixed(2)} s`);
    } catch (error) {
      onWarning(`A task failed. ${messageOf(error)}`);
      const isFinal = error instanceof Refusal || isLasting(error);
      throw new (isFinal ? UnrecoverableError : Error)(describeFailure(error));
    } finally {
      idle = setTimeout(() => void connection.deleteIdleQueue(), IDLE_MILLISECONDS).unref();
    }
  }

  const worker = new Worker(QUEUE, (job) => (current = take(job)), {
    connection: connection.client,
    lockDuration: Math.ceil(1000 * stallAfter),
    stalledInterval: Math.ceil(250 * stallAfter),
    maxStalledCount: MOST_STALLS,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  });
  worker.on('error', connection.noteFailure);
  connection.onLoss(onWarning);
  await worker.waitUntilReady();
  return {
    async close() {
      const closing = worker.close().catch(connection.noteFailure);
      await current.catch(() => undefined);
      clearTimeout(idle);
      await connection.close(() => closing);
      // This ends the worker's own connection where Redis is away. It comes last, as it also cuts the shared one,
      // through which the queue's keys are deleted.
      await connection.attempt(worker.disconnect());
      await performer.dispose();
    },
  };
}

async function perform(job: Job, performer: Performer, guard: Guard): Promise<string> {
  // Another release's jobs may have any shape.
  const sent: unknown = job.data?.release;
  if (typeof sent === 'string' && sent !== release())
    throw new Refusal(`it is from release ${quote(sent)} of ufl-webgpu, but this worker runs ${release()}`);
  const data = JOB_DATA(job.data, 'job');
  const path = guard(data.folder);
  if (!isWorkFolder(path)) throw new Refusal(`${data.folder} is no work folder`);

  let fraction = 0;
  const reports = setInterval(() => void job.updateProgress(fraction).catch(() => undefined), REPORT_MILLISECONDS);
  try {
    await performer.perform(new WorkFolder(path, guard), data.task, (done) => (fraction = done));
  } finally {
    clearInterval(reports);
  }
  return data.task.name;
}

/** A path passes if it lies under the root both as written and with its links followed. */
function guardFor(root: string): Guard {
  const realRoot = realpathSync(root);
  const isInside = (path: string): boolean => {
    const way = relative(realRoot, path);
    return way.split(sep)[0] !== '..' && !isAbsolute(way);
  };
  return (path) => {
    // What lies outside is not even looked at, so that no error tells whether it exists.
    const real = isAbsolute(path) && isInside(resolve(path)) ? realPathOf(path) : undefined;
    if (real !== undefined && isInside(real)) return real;
    throw new Refusal(`${path} is outside the worker's root, ${realRoot}`);
  };
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    throw new UflError('worker-failed', `It does not see ${path}. Workers need the files at the same paths.`);
  }
}
