import type { MessagePort, Transferable, Worker } from 'node:worker_threads';
import type { Endpoint } from 'comlink';

/** comlink's own Node adapter is a deep import whose types do not resolve under NodeNext. */
export function nodeEndpoint(port: Worker | MessagePort): Endpoint {
  return {
    postMessage: (message, moved) => port.postMessage(message, moved as Transferable[]),
    addEventListener(_type, listener) {
      port.on('message', (data) => (listener as (event: unknown) => void)({ data }));
    },
    // Listeners last as long as the thread.
    removeEventListener() {},
  };
}
