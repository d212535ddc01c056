// `equiscatter/worker` in browsers.
import { startPool, startWorker } from './client.js';
import type { EquiscatterWorker, WorkerPool, WorkerPoolOptions } from './client.js';
import type { SpawnThread } from './connection.js';
import { launchThread } from './launcher.js';

export type { EquiscatterWorker, WorkerPool, WorkerPoolOptions };

const spawn: SpawnThread = async (onDeath) => {
  const worker = await launchThread();
  worker.addEventListener('error', (event) => onDeath(event.message || 'its script did not load'));
  worker.addEventListener('messageerror', () => onDeath('its message could not be read'));
  return { endpoint: worker, terminate: () => worker.terminate() };
};

/** Starts one thread. */
export function createWorker(): Promise<EquiscatterWorker> {
  return startWorker(spawn);
}

/** Starts several threads that share the samples of a job. */
export function createWorkerPool(options: WorkerPoolOptions = {}): Promise<WorkerPool> {
  return startPool(spawn, options.workers ?? (navigator.hardwareConcurrency || 1));
}
