// Makes datasets. Sample i depends only on the settings and on i, so any split of the indices over
// workers, shards or interrupted runs gives the same samples.
import { checkInteger, checkMedium } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import { DEFAULT_SIZE } from '../core/geometry.js';
import { afterSamples } from '../core/progress.js';
import { type ShardOptions, shardRange } from '../core/shard.js';
import { breathe, warn } from '../core/task.js';
import type { Medium, Sample, TaskOptions } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { simulate } from '../forward/index.js';
import { checkSize } from '../forward/operator.js';
import { toUnitRigs } from '../forward/rig.js';
import { ACQUISITION_OPTIONS } from '../forward/setup.js';
import type { AcquisitionOptions } from '../forward/simulate.js';
import { findWarnings } from '../forward/survey.js';
import { checkMediumOptions, drawMedium, FAMILY_OPTIONS } from '../media/index.js';
import type { FamilyOptions, MediaFamily } from '../media/index.js';
import { bandLimited, cellAverages, finerThan, fineSize } from '../media/off-grid.js';
import { oncePerCode } from './warnings.js';

/** Media that are read one at a time, as `readMedia` and `openMedia` give them. */
export interface MediaList {
  readonly count: number;
  read(index: number): Medium;
}

export interface GenerateOptions
  extends AcquisitionOptions, FamilyOptions, ShardOptions, TaskOptions {
  /** A family to draw from, or media of your own. */
  media: MediaFamily | readonly Medium[] | MediaList;
  /** Samples in the whole dataset, over all shards. Required for a family. */
  count?: number;
  /** Nodes a side. A family has 80 by default. Your own media keep theirs, or are brought to this as objects off the grid. */
  size?: number;
  /** Decides the media and the noise; 0 by default. */
  seed?: number;
  /** Leaves out this many samples at the start (of the shard), to carry on an earlier run. */
  skip?: number;
  /** The norm of the added noise over that of the data, at each frequency. */
  noise?: number;
}

/** Cloneable, and all that one sample depends on. */
export interface SampleRequest extends AcquisitionOptions {
  noise?: number;
  family: FamilyOptions;
  media: MediaFamily | Medium;
  size?: number;
  seed: number;
  index: number;
}

export interface GenerationPlan {
  /** The samples still to make. */
  count: number;
  request(position: number): SampleRequest;
}

function asList(media: readonly Medium[] | MediaList): MediaList {
  if (Array.isArray(media)) return { count: media.length, read: (index) => media[index] };
  if (typeof (media as MediaList)?.read === 'function') return media as MediaList;
  throw badOption('media', 'media must be the name of a family or a list of media.');
}

/** Checks the options and works out which samples they ask for. */
export function planGeneration(options: GenerateOptions): GenerationPlan {
  refuseUnknownOptions(options, {
    ...ACQUISITION_OPTIONS,
    ...FAMILY_OPTIONS,
    media: 1,
    count: 1,
    size: 1,
    seed: 1,
    shard: 1,
    skip: 1,
    noise: 1,
  });
  const { media, size, seed = 0, skip = 0 } = options;
  const { frequencies, angles, radius, rig, measured, noise } = options;
  const { contrastRange, absorptionRange, offGrid } = options;
  const family = { contrastRange, absorptionRange, offGrid };
  const shared = { size, seed, frequencies, angles, radius, rig, measured, noise, family };
  if (size !== undefined) checkSize(size);
  if (typeof media === 'string') checkMediumOptions(media, options);
  else if (Object.values(family).some(Boolean))
    throw badOption('media', 'Ranges and offGrid apply to a family, not to media of your own.');
  const list = typeof media === 'string' ? undefined : asList(media);
  const total = (options.count ?? list?.count) as number;
  checkInteger('count', total, 1, list?.count);
  const [first, end] = shardRange(total, options.shard);
  checkInteger('skip', skip, 0, end - first);
  return {
    count: end - first - skip,
    request(position) {
      const index = first + skip + position;
      return { ...shared, index, media: list?.read(index) ?? (media as MediaFamily) };
    },
  };
}

/** The object of a sample, and the size of its picture. */
function objectOf({ media, size, family, seed, index }: SampleRequest): [Medium, number] {
  if (typeof media === 'string') {
    const side = size ?? DEFAULT_SIZE;
    const drawn = family.offGrid ? fineSize(side) : side;
    return [drawMedium(media, drawn, { ...family, seed, index }), side];
  }
  checkMedium(media);
  if (size === undefined || size === media.size) return [media, media.size];
  return [finerThan(media, size), size];
}

export async function makeSample(request: SampleRequest, task: TaskOptions): Promise<Sample> {
  const { frequencies, angles, radius, rig, measured, noise, seed, index } = request;
  const settings = { frequencies, angles, radius, rig, measured, noise, seed, index };
  const { signal, onWarning } = task;
  const [object, size] = objectOf(request);
  if (object.size === size) {
    const measurement = await simulate(object, { ...settings, signal, onWarning });
    return { medium: object, measurement };
  }
  const medium = cellAverages(object, size);
  // The ripples of the band-limited form are no part of the object, so the warnings are those of its picture.
  const measurement = await simulate(bandLimited(object, size), {
    ...settings,
    signal,
    onWarning() {},
  });
  for (const warning of findWarnings(medium, toUnitRigs(measurement, size))) warn(task, warning);
  return { medium, measurement };
}

/** Yields each medium with its simulated data, in order, holding one sample at a time. */
export async function* generate(options: GenerateOptions): AsyncGenerator<Sample> {
  const { count, request } = planGeneration(options);
  const task = { signal: options.signal, onWarning: oncePerCode(options) };
  for (let position = 0; position < count; position++) {
    await breathe(options.signal);
    const sample = await makeSample(request(position), task);
    options.onProgress?.(afterSamples('generate', position + 1, count));
    yield sample;
  }
}
