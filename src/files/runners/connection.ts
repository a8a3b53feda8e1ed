// Loads BullMQ on demand and connects it to Redis.
import type * as Bull from 'bullmq';
import type { Redis } from 'ioredis';
import { messageOf, UflError } from '../../problem/errors.js';

export const QUEUE = 'ufl';
export const DEFAULT_WAIT_SECONDS = 60;
const RECONNECT_MILLISECONDS = 250;
/** How long a command may take while the process is ending. */
const PARTING_MILLISECONDS = 2000;

/** The keys that hold a queue's jobs, and those that BullMQ keeps beside them for good. */
const JOB_LISTS = ['wait', 'active', 'delayed', 'prioritized', 'paused', 'waiting-children', 'completed', 'failed'];
const BOOKKEEPING = ['meta', 'id', 'events', 'marker', 'pc', 'stalled', 'stalled-check'];
/**
 * BullMQ's `obliterate` would take the jobs of a call that starts at that moment. A script looks and deletes at once.
 */
const DELETE_IF_IDLE = `
  if redis.call('EXISTS', unpack(KEYS, 1, ${JOB_LISTS.length})) == 0 then
    redis.call('DEL', unpack(KEYS, ${JOB_LISTS.length + 1}))
  end`;

/** Checks the URL, which is never quoted, as it may hold a password. Gives the host and port. */
export function addressOf(url: unknown): string {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined;
  // A slash or # in a password would pass for the end of the host.
  const isPlain = parsed && /^(\/\d*)?$/.test(parsed.pathname) && !`${parsed.search}${parsed.hash}`.includes('@');
  if (isPlain && /^rediss?:$/.test(parsed.protocol) && parsed.hostname !== '' && isDecodable(parsed))
    return parsed.host;
  throw new UflError(
    'invalid-option',
    'redis must be a URL such as redis://host:6379 or rediss://user:password@host:6380/0, with signs in the password percent-encoded.',
  );
}

function isDecodable({ username, password }: URL): boolean {
  try {
    decodeURIComponent(username + password);
    return true;
  } catch {
    return false;
  }
}

export class Connection {
  /** Why Redis cannot be reached, or could not the last time. */
  private failure = 'it does not answer';
  private readonly address: string;

  private constructor(
    readonly bull: typeof Bull,
    readonly client: Redis,
    url: string,
  ) {
    this.address = addressOf(url);
    client.on('error', this.noteFailure);
  }

  static async open(url: string, waitSeconds: number, signal?: AbortSignal): Promise<Connection> {
    const [bull, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch((cause) => {
      const message = 'Running through Redis needs two more packages. Install them with: npm install bullmq ioredis';
      throw new UflError('worker-failed', message, { cause });
    });
    const client = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MILLISECONDS });
    const connection = new Connection(bull, client, url);
    const deadline = performance.now() + 1000 * waitSeconds;
    while (!connection.isUp && !signal?.aborted) {
      if (performance.now() > deadline || /^(WRONGPASS|NOAUTH)/.test(connection.failure)) {
        client.disconnect();
        throw connection.unreachable();
      }
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return connection;
  }

  get isUp(): boolean {
    return this.client.status === 'ready';
  }

  /** For the `error` events of everything on this connection. They only explain a wait that runs out. */
  readonly noteFailure = (error: unknown): void => {
    this.failure = messageOf(error) || ((error as NodeJS.ErrnoException).code ?? this.failure);
  };

  /** It has no `cause`: the client's errors carry the command that failed, which may be the one with the password. */
  unreachable(failure = this.failure): UflError {
    return new UflError('worker-failed', `Redis at ${this.address} cannot be used: ${failure.replace(/\.$/, '')}.`);
  }

  /** Calls back once each time that the connection is lost. */
  onLoss(warn: (message: string) => void): void {
    let wasUp = this.isUp;
    this.client.on('ready', () => (wasUp = true));
    this.client.on('reconnecting', () => {
      if (wasUp) warn(`The connection to Redis at ${this.address} was lost. Trying again.`);
      wasUp = false;
    });
  }

  /** Deletes the queue's keys if it holds no job. */
  async deleteIdleQueue(): Promise<void> {
    if (!this.isUp) return;
    const keys = [...JOB_LISTS, ...BOOKKEEPING].map((name) => `bull:${QUEUE}:${name}`);
    await this.attempt(this.client.eval(DELETE_IF_IDLE, keys.length, ...keys));
  }

  /** Waits briefly for a step of tidying up, which may fail or never end. */
  async attempt(step: Promise<unknown>): Promise<void> {
    await within(PARTING_MILLISECONDS, step).catch(this.noteFailure);
  }

  /** Runs `steps` as far as Redis still answers, deletes an idle queue and disconnects. No step may disconnect. */
  async close(...steps: (() => Promise<unknown>)[]): Promise<void> {
    for (const step of steps) await this.attempt(step());
    const deleting = this.deleteIdleQueue();
    // Redis ignores what follows QUIT, so a timer of BullMQ's that is still running cannot write the keys again.
    if (this.isUp) await this.attempt(this.client.quit());
    await deleting;
    this.client.disconnect();
  }
}

/** What `pending` gives, or undefined if it takes longer. A command waits without end for a Redis that is away. */
export async function within<Result>(milliseconds: number, pending: Promise<Result>): Promise<Result | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), milliseconds)));
  try {
    return await Promise.race([pending, late]);
  } finally {
    clearTimeout(timer);
  }
}
