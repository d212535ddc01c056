// Reads, checks, splits and orders a dataset's samples for training.
import { toChannels } from '../core/channels.js';
import { checkMedium } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { createRandom } from '../core/random.js';
import type { Dataset, Measurement, Medium } from '../core/types.js';
import { optionValues } from '../core/wording.js';
import { conform } from '../network/cascade/acquisition.js';
import { matchFrequencies, requireRing } from '../network/input.js';
import type { Circumstances, Problem } from '../network/types.js';
import type { Example } from './types.js';

export const SURVEYED_SAMPLES = 64;
const MAX_DEFAULT_VALIDATION = 128;

/** Sample `index`, as `take` reads it. Its errors name the sample. */
export function readSample<T>(
  dataset: Dataset,
  index: number,
  take: (measurement: Measurement, medium: Medium) => T,
): T {
  const { measurement, medium } = dataset.read(index);
  try {
    if (!medium)
      throw new InputError('bad-value', 'It has no eta, and training needs the true media.');
    checkMedium(medium);
    return take(measurement, medium);
  } catch (error) {
    if (error instanceof InputError) {
      error.message = `Sample ${index}: ${error.message}`;
      // Another method mends a reconstruction, but no training.
      if (error.remedy?.method) delete error.details.remedy;
    }
    throw error;
  }
}

export const absorbs = ({ etaImag }: Medium): boolean => !!etaImag?.some((value) => value !== 0);

/** The sample must fit the problem, and for a cascade its circumstances. */
export function readExample(
  dataset: Dataset,
  index: number,
  problem: Problem,
  circumstances?: Circumstances,
): Example {
  return readSample(dataset, index, (measurement, medium) => {
    if (absorbs(medium) && !circumstances?.absorbing) {
      const remedy = { model: 'cascade' };
      const message = circumstances
        ? `Its medium absorbs, but none of the ${SURVEYED_SAMPLES} samples that were looked at first does.`
        : `Its medium absorbs, and this network recovers real media only. Use ${optionValues(remedy)}, or reconstruct with ${optionValues({ method: 'fwi' })}.`;
      throw new InputError('unsupported', message, circumstances ? {} : { remedy });
    }
    if (circumstances) measurement = conform({ ...problem, ...circumstances }, measurement);
    else matchFrequencies(problem, requireRing(measurement));
    if (medium.size !== problem.size) {
      throw new InputError(
        'bad-shape',
        `Its medium has size ${medium.size}, but the first has size ${problem.size}.`,
      );
    }
    const eta = circumstances?.absorbing ? Float32Array.from(toChannels(medium, 2)) : medium.eta;
    return { measurement, eta };
  });
}

export interface Split {
  validation: number[];
  trainingCount: number;
  /** The sample shown at a position in the run: each epoch is a fresh permutation. */
  sampleAt(draw: number): number;
}

export function splitDataset(count: number, seed: number, fraction?: number): Split {
  const held =
    fraction === undefined
      ? Math.min(Math.floor(0.05 * count), MAX_DEFAULT_VALIDATION)
      : Math.ceil(fraction * count);
  if (held >= count)
    throw new InputError(
      'bad-option',
      `validation ${fraction} leaves none of ${count} samples to train on.`,
    );
  const training = createRandom('split', seed).shuffle(Array.from({ length: count }, (_, i) => i));
  const validation = training.splice(0, held);
  let [epoch, order] = [-1, training];
  return {
    validation,
    trainingCount: training.length,
    sampleAt(draw) {
      if (Math.floor(draw / training.length) !== epoch) {
        epoch = Math.floor(draw / training.length);
        order = createRandom('order', seed, epoch).shuffle([...training]);
      }
      return order[draw % training.length];
    },
  };
}
