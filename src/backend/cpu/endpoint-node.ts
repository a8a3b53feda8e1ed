import type { MessagePort, Worker } from 'node:worker_threads';
import type { Endpoint } from 'comlink';

/**
 * Comlink's own adapter has no entry that both Node and the type checker resolve.
 * Listeners here last as long as the thread.
 */
export function endpointOf(port: Worker | MessagePort): Endpoint {
  return {
    postMessage: (message, transfer) => port.postMessage(message, transfer as ArrayBuffer[]),
    addEventListener: (_type, listener) =>
      port.on('message', (data) => (listener as EventListener)({ data } as MessageEvent)),
    removeEventListener: () => port.removeAllListeners('message'),
  };
}
