import type { Warning } from './errors.js';
import { printable } from './text.js';
import type { TaskOptions } from './types.js';

export function warn(options: Pick<TaskOptions, 'onWarning'>, warning: Warning): void {
  if (options.onWarning) options.onWarning(warning);
  else console.warn(`equiscatter: ${printable(warning.message)}`);
}

const YIELD_INTERVAL_MS = 50;
let lastYield = 0;

/**
 * Call between the steps of a long loop. Now and then it lets the event loop turn, without which an
 * abort from a timer, a signal handler or another thread would never arrive.
 */
export async function breathe(signal?: AbortSignal): Promise<void> {
  if (performance.now() - lastYield > YIELD_INTERVAL_MS) {
    // A message, unlike a timer, is not throttled in a background tab.
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
    port1.close();
    lastYield = performance.now();
  }
  signal?.throwIfAborted();
}
