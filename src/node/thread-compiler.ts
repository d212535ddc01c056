// Before version 24, Node forgets a thread before V8 has stopped optimising its code in the
// background. If that work then allocates, the whole process aborts in NodePlatform::ForIsolate.
import { setFlagsFromString } from 'node:v8';
import type { Worker } from 'node:worker_threads';

const FLAG = 'concurrent-recompilation';
const FIRST_SAFE_NODE = 24;

let starting = 0;

/**
 * Starts a thread that optimises its own code, so that it can be ended at any moment. V8 reads the
 * flag only as it makes a thread, so it is put back once that is done.
 */
export function startEndableThread(start: () => Worker): Worker {
  const chosenByUser = process.execArgv.some((arg) => arg.replaceAll('_', '-').endsWith(FLAG));
  if (chosenByUser || parseInt(process.versions.node) >= FIRST_SAFE_NODE) return start();
  let restored = false;
  const restore = (): void => {
    if (!restored && --starting === 0) setFlagsFromString(`--${FLAG}`);
    restored = true;
  };
  if (starting++ === 0) setFlagsFromString(`--no-${FLAG}`);
  try {
    return start().once('online', restore).once('exit', restore);
  } catch (error) {
    restore();
    throw error;
  }
}
