import type { Endpoint } from 'comlink';

/** A thread that runs the pool's worker script. */
export interface Thread {
  endpoint: Endpoint;
  /** Calls back when the thread fails or ends by itself. */
  onDeath(listener: (reason: string) => void): void;
  /** Whether the thread keeps the process alive. */
  keepAlive(alive: boolean): void;
  terminate(): void;
}

/** What differs between Node and browsers, apart from finding a GPU. `#platform` resolves to one of the two. */
export interface Platform {
  /** 1 where threads cannot share memory. */
  cores(): number;
  canShareMemory(): boolean;
  startThread(): Thread;
  /** Calls `action` later without keeping the process alive, and returns a function that cancels it. */
  later(action: () => void, milliseconds: number): () => void;
}
