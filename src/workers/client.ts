// The public face of workers, the same on every platform.
import { checkInteger } from '../core/checks.js';
import { asDataset } from '../core/dataset.js';
import type { linearize, simulate, waveField } from '../forward/index.js';
import { evaluateWith } from '../jobs/evaluate.js';
import type { evaluate } from '../jobs/evaluate.js';
import type { generate } from '../jobs/generate.js';
import type { createMisfit } from '../jobs/misfit.js';
import type { ReconstructAll } from '../jobs/reconstruct-all.js';
import type { reconstruct } from '../jobs/reconstruct.js';
import type { train } from '../jobs/train.js';
import { type reconstructVolume, volumeBy } from '../jobs/volume.js';
import { Connection } from './connection.js';
import type { RemoteObject, SpawnThread } from './connection.js';
import { linearizeOn } from './linearize.js';
import { generateOn, misfitOn, reconstructOn, rowsOn, trainOn } from './spread.js';

/** The library's functions, run on one other thread. */
export interface EquiscatterWorker {
  simulate: typeof simulate;
  waveField: typeof waveField;
  linearize: typeof linearize;
  createMisfit: typeof createMisfit;
  generate: typeof generate;
  /** Copies every sample to the thread. A pool's `train` reads them as it goes. */
  train: typeof train;
  reconstruct: typeof reconstruct;
  reconstructVolume: typeof reconstructVolume;
  /** Ends the thread. Calls under way and later calls reject with the code `worker-closed`. */
  close(): Promise<void>;
}

/** The jobs over many samples, shared between threads. */
export interface WorkerPool {
  readonly workers: number;
  generate: typeof generate;
  train: typeof train;
  reconstructAll: ReconstructAll;
  /** Its kernels are shared between the threads, where they can share memory. */
  reconstructVolume: typeof reconstructVolume;
  evaluate: typeof evaluate;
  /** Its solves are shared between the threads. */
  createMisfit: typeof createMisfit;
  /** Ends the threads. Calls under way and later calls reject with the code `worker-closed`. */
  close(): Promise<void>;
}

export interface WorkerPoolOptions {
  /** One for each core by default, and in a browser at most 8. */
  workers?: number;
}

const MAX_WORKERS = 1024;

export async function startWorker(spawn: SpawnThread): Promise<EquiscatterWorker> {
  const thread = await Connection.start(spawn);
  const opened = new Map<string, Promise<RemoteObject>>();
  function open(service: string): Promise<RemoteObject> {
    if (!opened.has(service)) {
      const opening = thread.open(service);
      opened.set(service, opening);
      // A part that failed to download may arrive on the next try.
      opening.catch(() => opened.delete(service));
    }
    return opened.get(service)!;
  }
  const remote =
    (service: string, method: string) =>
    async (input: unknown, options?: object): Promise<never> =>
      (await open(service)).task<never>(method, [input], options);
  return {
    simulate: remote('forward', 'simulate'),
    waveField: remote('forward', 'waveField'),
    linearize: linearizeOn.bind(undefined, thread) as typeof linearize,
    createMisfit: (...args) => misfitOn([thread], ...args),
    reconstruct: remote('jobs', 'reconstruct'),
    reconstructVolume: (...args) => volumeBy(rowsOn([thread]), ...args),
    generate: (options) => generateOn([thread], options),
    async train(samples, options) {
      // A function cannot go to the thread, and every step would have to wait for this one.
      if (options?.loss) return trainOn([], samples, options);
      const dataset = asDataset(samples);
      const all = Array.from({ length: dataset.count }, (_, index) => dataset.read(index));
      return remote('jobs', 'train')(all, options);
    },
    close: () => thread.close(),
  };
}

export async function startPool(spawn: SpawnThread, workers: number): Promise<WorkerPool> {
  checkInteger('workers', workers, 1, MAX_WORKERS);
  const starting = Array.from({ length: workers }, () => Connection.start(spawn));
  async function close(): Promise<void> {
    await Promise.allSettled(starting.map(async (thread) => (await thread).close()));
  }
  const threads = await Promise.all(starting).catch(async (error) => {
    await close();
    throw error;
  });
  const reconstructAll: ReconstructAll = (samples, options) =>
    reconstructOn(threads, samples, options);
  return {
    workers,
    generate: (options) => generateOn(threads, options),
    train: (samples, options) => trainOn(threads, samples, options),
    reconstructAll,
    reconstructVolume: (...args) => volumeBy(rowsOn(threads), ...args),
    evaluate: (samples, options) => evaluateWith(reconstructAll, samples, options),
    createMisfit: (...args) => misfitOn(threads, ...args),
    close,
  };
}
