// The page only draws. Everything else runs on these threads.
import { type Remote, wrap } from 'comlink';
import { createWorker, type EquiscatterWorker } from 'equiscatter/worker';
import type { FileThread } from './file-thread.js';
import { showFailure } from './message.js';

export type Thread = <T>(work: (worker: EquiscatterWorker) => Promise<T>) => Promise<T>;

/** A worker that starts on first use, and again if it has died. */
export function lazyThread(): Thread {
  let starting: Promise<EquiscatterWorker> | undefined;
  return async (work) => {
    let worker;
    try {
      worker = await (starting ??= createWorker());
      return await work(worker);
    } catch (error) {
      if (!worker || (error as { code?: string }).code === 'worker-died') starting = undefined;
      throw error;
    }
  };
}

export function startFileThread(): { thread: Remote<FileThread>; worker: Worker } {
  const worker = new Worker(new URL('./file-thread.js', import.meta.url), { type: 'module' });
  worker.addEventListener('error', () => showFailure('A worker failed. Reload the page.'));
  return { thread: wrap<FileThread>(worker), worker };
}

export const fileThread = startFileThread().thread;

/**
 * Gives a function that asks for `task` to be run. Runs never overlap: a request aborts the signal of
 * the run under way, and all that arrive meanwhile become one new run. It resolves when that is over.
 */
export function latestOnly(task: (signal: AbortSignal) => Promise<void>): () => Promise<void> {
  let controller: AbortController | undefined;
  let queue = Promise.resolve();
  return () => {
    controller?.abort();
    const { signal } = (controller = new AbortController());
    return (queue = queue
      .then(() => (signal.aborted ? undefined : task(signal)))
      .catch((error) => (signal.aborted ? undefined : showFailure(error))));
  };
}
