import type { Remote } from 'comlink';

/** A thread that runs the pool's worker script. It does not keep the process alive. */
export interface Thread<Api> {
  remote: Remote<Api>;
  /** Calls back when the thread fails or ends by itself. */
  onDeath(listener: (reason: string) => void): void;
  terminate(): void;
}

/** What differs between Node and browsers, apart from finding a GPU. `#platform` resolves to one of the two. */
export interface Platform {
  cores(): number;
  canShareMemory(): boolean;
  startThread<Api>(): Thread<Api>;
  /** Calls `action` later without keeping the process alive, and returns a function that cancels it. */
  later(action: () => void, milliseconds: number): () => void;
}
