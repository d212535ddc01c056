import { asDataset } from '../core/dataset.js';
import { InputError, type Warning } from '../core/errors.js';
import type { Assumption } from '../core/premises.js';
import { afterSamples, withFraction } from '../core/progress.js';
import { type DatasetShard, shardOf, type PartOptions } from '../core/shard.js';
import { breathe } from '../core/task.js';
import type { Dataset, Sample } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { instrumentOf, isOfInstrument, referencesIn } from './instrument.js';
import { reconstructOptionNames } from './reconstruct-options.js';
import { createPipeline } from './reconstruct.js';
import type { Pipeline, Reconstruction, ReconstructOptions, SampleOptions } from './reconstruct.js';
import { makesVolume } from './volume-choice.js';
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

type Lane = Pick<Pipeline, 'reconstruct'>;

/** An answer whose warnings are held back until it is known to be the one that counts. */
interface Held {
  answer: Reconstruction;
  warnings: Warning[];
}

async function held(
  lane: Lane,
  { measurement, medium }: Sample,
  task: SampleOptions,
): Promise<Held> {
  const warnings: Warning[] = [];
  const onWarning = (warning: Warning): void => void warnings.push(warning);
  const options = { ...task, onWarning, size: medium?.size };
  return { answer: await lane.reconstruct(measurement, options), warnings };
}

/** The sample that speaks for a series' instrument, and what it shows of that. */
interface Reference extends Held {
  index: number;
  instrument: string;
  assumed: Assumption[];
}

async function findReference(
  lane: Lane,
  whole: Dataset,
  signal?: AbortSignal,
): Promise<Reference | undefined> {
  let first: Reference | undefined;
  for (const [index, sample] of referencesIn(whole)) {
    const { measurement } = sample;
    const found = await held(lane, sample, { signal }).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    if (!found) continue;
    // What was assumed on reading comes with every sample by itself.
    const isOwn = (one: Assumption): boolean =>
      !!measurement.assumed?.some(({ cause }) => cause === one.cause);
    const assumed = found.answer.assumed.filter(
      (one) => !isOwn(one) && isOfInstrument(one, measurement),
    );
    const reference = { ...found, index, instrument: instrumentOf(measurement), assumed };
    if (found.answer.trusted !== false) return reference;
    first ??= reference;
  }
  return first;
}

/** The work on one sample of `dataset`, on a pipeline in this thread or another. */
export function sampleReconstructor(
  dataset: DatasetShard,
  options: ReconstructOptions & PartOptions,
): (lane: Lane, index: number) => Promise<Reconstruction> {
  refuseUnknownOptions(options, { ...reconstructOptionNames(), shard: 1, skip: 1 });
  const { whole } = dataset;
  const { signal } = options;
  const onWarning = oncePerCode(options);
  // The steps within a sample are worth showing, and saving, only when it is the only one.
  const { onProgress, checkpoint, onCheckpoint, checkpointSeconds } =
    dataset.count === 1 ? options : ({} as ReconstructOptions);
  const saving = { checkpoint, onCheckpoint, checkpointSeconds };
  const task = { signal, onProgress: withFraction(onProgress), ...saving };
  const isSeries =
    whole.count > 1 && options.trust !== false && !options.asGiven && !options.before;
  let finding: Promise<Reference | undefined> | undefined;
  let isFound = false;

  async function inSeries(lane: Lane, sample: Sample, index: number): Promise<Held> {
    // While one lane finds the reference, the others go ahead in the hope that it shows no fault.
    const isAhead = !!finding && !isFound;
    finding ??= findReference(lane, whole, signal).finally(() => (isFound = true));
    const [reference, ahead] = await Promise.all([
      finding,
      isAhead && held(lane, sample, { ...task, instrument: [] }),
    ]);
    if (reference?.index === dataset.first + index) return reference;
    if (reference?.instrument !== instrumentOf(sample.measurement)) return held(lane, sample, task);
    if (ahead && reference.assumed.length === 0) return ahead;
    return held(lane, sample, { ...task, instrument: reference.assumed });
  }

  return async (lane, index) => {
    const own = dataset.read(index);
    try {
      const { answer, warnings } = await (isSeries
        ? inSeries(lane, own, index)
        : held(lane, own, task));
      warnings.forEach(onWarning);
      return answer;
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
  if (makesVolume(asDataset(samples), options)) {
    const { invertRows, volumeSlices } = await import('./volume.js');
    return yield* volumeSlices(invertRows, samples, options);
  }
  const dataset = shardOf(asDataset(samples), options);
  const reconstructSample = sampleReconstructor(dataset, options);
  const pipeline = await createPipeline(options);
  try {
    for (let index = 0; index < dataset.count; index++) {
      await breathe(options.signal);
      const result = await reconstructSample(pipeline, index);
      options.onProgress?.(afterSamples('reconstruct', index + 1, dataset.count));
      yield result;
    }
  } finally {
    pipeline.dispose();
  }
}
