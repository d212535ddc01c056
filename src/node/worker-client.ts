// `equiscatter/worker` in Node.
import { Worker } from 'node:worker_threads';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { preferredBuild } from '../wasm/builds.js';
import { startPool, startWorker } from '../workers/client.js';
import type { EquiscatterWorker, WorkerPool, WorkerPoolOptions } from '../workers/client.js';
import type { SpawnThread } from '../workers/connection.js';
import { usableCores } from './cores.js';
import { nodeEndpoint } from './endpoint.js';
import { startEndableThread } from './thread-compiler.js';

export type { EquiscatterWorker, WorkerPool, WorkerPoolOptions };

const THREAD_OPTIONS = {
  // Some inherited options, such as --input-type, would stop the thread from starting.
  execArgv: [],
  // Over a long job V8 would grow this by 30 MB a thread, though the arrays lie outside it.
  resourceLimits: { maxYoungGenerationSizeMb: 6 },
};

const spawn: SpawnThread = async (onDeath) => {
  // A thread cannot see V8's flags.
  const env = { ...process.env, EQUISCATTER_SIMD: preferredBuild() };
  const worker = startEndableThread(
    () => new Worker(new URL('./worker.js', import.meta.url), { ...THREAD_OPTIONS, env }),
  );
  worker.on('error', (error) => onDeath(error?.message ?? String(error)));
  worker.on('messageerror', () => onDeath('its message could not be read'));
  worker.on('exit', (status) => onDeath(`it exited with status ${status}`));
  return {
    endpoint: nodeEndpoint(worker),
    terminate: () => worker.terminate(),
    setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
  };
};

/** Starts one thread. */
export function createWorker(): Promise<EquiscatterWorker> {
  return startWorker(spawn);
}

/** Starts several threads among which the samples of a job are divided. */
export function createWorkerPool(options: WorkerPoolOptions = {}): Promise<WorkerPool> {
  refuseUnknownOptions(options, { workers: 1 });
  return startPool(spawn, options.workers ?? usableCores());
}
