import { asDataset } from '../core/dataset.js';
import { InputError } from '../core/errors.js';
import { type DatasetShard, shardOf, type PartOptions } from '../core/shard.js';
import { breathe } from '../core/task.js';
import type { Dataset, Sample } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { reconstructOptionNames } from './reconstruct-options.js';
import { createPipeline } from './reconstruct.js';
import type { Pipeline, Reconstruction, ReconstructOptions } from './reconstruct.js';
import { oncePerCode } from './warnings.js';

export type Samples = Dataset | readonly Sample[];

/** Reconstructs every sample and yields the answers in order. */
export type ReconstructAll = (
  samples: Samples,
  options?: ReconstructOptions & PartOptions,
) => AsyncGenerator<Reconstruction>;

/**
 * A view of `dataset` that keeps each sample from its reading until `take`, so that whoever gets an
 * answer can have its sample without a second read, which may be slow in a compressed file.
 */
export function keepingSamples(
  dataset: Dataset,
  prepare: (sample: Sample, index: number) => Sample = (sample) => sample,
): Dataset & { take(index: number): Sample } {
  const kept = new Map<number, Sample>();
  return {
    count: dataset.count,
    read(index) {
      kept.set(index, prepare(dataset.read(index), index));
      return kept.get(index)!;
    },
    take(index) {
      const sample = kept.get(index)!;
      kept.delete(index);
      return sample;
    },
    close: () => kept.clear(),
  };
}

/** The work on one sample of `dataset`, on a pipeline in this thread or another. */
export function sampleReconstructor(
  dataset: DatasetShard,
  options: ReconstructOptions & PartOptions,
): (pipeline: Pick<Pipeline, 'reconstruct'>, index: number) => Promise<Reconstruction> {
  refuseUnknownOptions(options, { ...reconstructOptionNames(), shard: 1, skip: 1 });
  const { signal } = options;
  const onWarning = oncePerCode(options);
  // The steps within a sample are worth showing, and saving, only when it is the only one.
  const { onProgress, checkpoint, onCheckpoint, checkpointSeconds } =
    dataset.count === 1 ? options : ({} as ReconstructOptions);
  return async (pipeline, index) => {
    const { measurement, medium } = dataset.read(index);
    const task = {
      signal,
      onWarning,
      onProgress,
      checkpoint,
      onCheckpoint,
      checkpointSeconds,
      size: medium?.size,
    };
    try {
      return await pipeline.reconstruct(measurement, task);
    } catch (error) {
      const sample = dataset.first + index;
      const oneOfMany = dataset.count > 1 || options.shard || options.skip;
      if (error instanceof InputError && error.code === 'not-finite' && oneOfMany) {
        const details = { ...error.details, sample };
        throw new InputError('not-finite', `Sample ${sample}: ${error.message}`, details);
      }
      throw error;
    }
  };
}

/** Like `reconstruct` for each sample in turn, with the network loaded once. */
export async function* reconstructAll(
  samples: Samples,
  options: ReconstructOptions & PartOptions = {},
): AsyncGenerator<Reconstruction> {
  const dataset = shardOf(asDataset(samples), options);
  const reconstructSample = sampleReconstructor(dataset, options);
  const pipeline = await createPipeline(options);
  try {
    for (let index = 0; index < dataset.count; index++) {
      await breathe(options.signal);
      const result = await reconstructSample(pipeline, index);
      options.onProgress?.({ stage: 'reconstruct', done: index + 1, total: dataset.count });
      yield result;
    }
  } finally {
    pipeline.dispose();
  }
}
