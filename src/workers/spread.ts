// The jobs over many samples, spread over threads. Each gives what its one-thread form gives.
import { asDataset } from '../core/dataset.js';
import { afterSamples } from '../core/progress.js';
import { shardOf, type PartOptions } from '../core/shard.js';
import type { Measurement, Sample } from '../core/types.js';
import { planGeneration } from '../jobs/generate.js';
import type { GenerateOptions } from '../jobs/generate.js';
import type { Misfit, MisfitOptions } from '../jobs/misfit.js';
import { sampleReconstructor } from '../jobs/reconstruct-all.js';
import type { Samples } from '../jobs/reconstruct-all.js';
import type { Reconstruction, ReconstructOptions } from '../jobs/reconstruct.js';
import { train } from '../jobs/train.js';
import type { TrainOptions } from '../jobs/train.js';
import { makesVolume } from '../jobs/volume-choice.js';
import { type RowInverter, volumeSlices } from '../jobs/volume.js';
import { oncePerCode } from '../jobs/warnings.js';
import { POOLED_SIZE } from '../forward/operator.js';
import type { Model } from '../network/index.js';
import type { GradientWorker } from '../training/index.js';
import type { Connection, RemoteObject } from './connection.js';
import { formPool } from './thread-pools.js';
import { delegationTo, helpersBehind } from './helpers.js';
import { mapOrdered } from './ordered.js';

async function releaseAll(objects: RemoteObject[]): Promise<void> {
  await Promise.all(objects.map((object) => object.release()));
}

/** Opens `service` on every thread, or on none. */
async function openAll(threads: Connection[], service: string, settings?: object) {
  const outcomes = await Promise.allSettled(threads.map((one) => one.open(service, settings)));
  const objects = outcomes.flatMap((outcome) => ('value' in outcome ? [outcome.value] : []));
  const failed = outcomes.find((outcome) => outcome.status === 'rejected');
  if (!failed) return objects;
  await releaseAll(objects);
  throw failed.reason;
}

async function* withProgress<T>(
  results: AsyncIterable<T>,
  stage: string,
  total: number,
  { signal, onProgress }: GenerateOptions | ReconstructOptions,
): AsyncGenerator<T> {
  let done = 0;
  for await (const result of results) {
    signal?.throwIfAborted();
    onProgress?.(afterSamples(stage, ++done, total));
    yield result;
  }
}

export async function* generateOn(
  threads: Connection[],
  options: GenerateOptions,
): AsyncGenerator<Sample> {
  const { count, request } = planGeneration(options);
  const task = { signal: options.signal, onWarning: oncePerCode(options) };
  const solvers = await openAll(threads, 'forward');
  const make = (solver: RemoteObject, position: number): Promise<Sample> =>
    solver.task('makeSample', [request(position)], task);
  try {
    // Two requests a thread, so that it has the next at hand while this thread writes.
    const samples = mapOrdered([...solvers, ...solvers], count, make);
    yield* withProgress(samples, 'generate', count, options);
  } finally {
    await releaseAll(solvers);
  }
}

/** The first thread leads, and the others share its kernels where they can share its memory. */
export const rowsOn =
  ([lead, ...helpers]: Connection[]): RowInverter =>
  async (rows, options) => {
    const jobs = await lead.open('volume');
    const disband = await formPool(lead, helpers, 'volume');
    try {
      return await jobs.task('invertRows', [rows], options);
    } finally {
      await jobs.release();
      await disband?.();
    }
  };

export async function* reconstructOn(
  threads: Connection[],
  samples: Samples,
  options: ReconstructOptions & PartOptions = {},
): AsyncGenerator<Reconstruction> {
  if (makesVolume(asDataset(samples), options))
    return yield* volumeSlices(rowsOn(threads), samples, options);
  const dataset = shardOf(asDataset(samples), options);
  const local = {
    signal: undefined,
    onProgress: undefined,
    onWarning: undefined,
    checkpoint: undefined,
    onCheckpoint: undefined,
  };
  const settings = { ...options, ...local };
  // One thread has the baseline of a change, and each scan is then quick.
  const lanes = options.before ? 1 : dataset.count;
  const objects = await openAll(threads.slice(0, lanes), 'pipeline', settings);
  let helpers: RemoteObject[] = [];
  let pools: Awaited<ReturnType<typeof formPool>>[] = [];
  try {
    // Threads that have no sample of their own help with the solves of the others.
    const spare = threads.slice(lanes);
    const partitionOf = <T>(all: T[], index: number): T[] =>
      all.filter((_, i) => i % objects.length === index);
    helpers = await openAll(spare, 'misfit');
    pools = await Promise.all(
      objects.map((_, index) => formPool(threads[index], partitionOf(spare, index))),
    );
    const pipelines = objects.map((object, index) => {
      const own = partitionOf(helpers, index);
      return {
        reconstruct: (measurement: unknown, task: object) =>
          object.task<Reconstruction>('reconstruct', [measurement], {
            ...task,
            ...delegationTo(own, options.signal),
          }),
      };
    });
    const results = mapOrdered(pipelines, dataset.count, sampleReconstructor(dataset, options));
    yield* withProgress(results, 'reconstruct', dataset.count, options);
  } finally {
    await releaseAll([...objects, ...helpers]);
    await Promise.all(pools.map((disband) => disband?.()));
  }
}

export async function misfitOn(
  threads: Connection[],
  measurement: Measurement,
  options: MisfitOptions = {},
): Promise<Misfit> {
  const { createMisfitOn } = await import('../jobs/misfit.js');
  const objects = await openAll(threads, 'misfit');
  const workers = helpersBehind(delegationTo(objects, options.signal));
  const disband = await formPool(threads[0], threads.slice(1));
  if (disband) workers[0].hasPool = (size) => size >= POOLED_SIZE;
  return createMisfitOn(workers, () => releaseAll(objects).then(disband), measurement, options);
}

function asGradientWorker(object: RemoteObject): GradientWorker {
  return {
    configure: (...args) => object.call('configure', args),
    // As a task, so that the results are moved and not copied.
    gradients: (...args) => object.task('gradients', args),
    takePartition: (...args) => object.call('takePartition', args),
    step: (...args) => object.call('step', args),
    errors: (...args) => object.call('errors', args),
    rollouts: (...args) => object.call('rollouts', args),
  };
}

/** The data stay in this thread. The others compute gradients, and share the optimizer's step with it. */
export async function trainOn(
  threads: Connection[],
  samples: Samples,
  options: TrainOptions = {},
): Promise<Model> {
  const objects = await openAll(threads, 'gradients');
  const spread = { ...options, gradientWorkers: objects.map(asGradientWorker) };
  try {
    return await train(samples, spread);
  } finally {
    await releaseAll(objects);
  }
}
