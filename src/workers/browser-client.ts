/** @module equiscatter/worker */
// `equiscatter/worker` in browsers.
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { startPool, startWorker } from './client.js';
import type { EquiscatterWorker, WorkerPool, WorkerPoolOptions } from './client.js';
import type { SpawnThread } from './connection.js';
import { launchThread } from './launcher.js';

export type { EquiscatterWorker, WorkerPool, WorkerPoolOptions };

/** Each may then use 15 of the 124 WebAssembly memories that Chromium allows a page and its workers. */
const MOST_DEFAULT_WORKERS = 8;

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
  refuseUnknownOptions(options, { workers: 1 });
  const cores = navigator.hardwareConcurrency || 1;
  return startPool(spawn, options.workers ?? Math.min(cores, MOST_DEFAULT_WORKERS));
}
