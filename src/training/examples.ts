// Reads, checks, splits and orders a dataset's samples for training.
import { checkMedium } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { createRandom } from '../core/random.js';
import type { Dataset } from '../core/types.js';
import { matchFrequencies, networkInput, requireRing } from '../network/input.js';
import type { ModelConfig, Problem } from '../network/types.js';
import type { Example } from './types.js';

const SURVEYED_SAMPLES = 64;
const MAX_DEFAULT_VALIDATION = 128;

/** With `problem`, the sample must fit it. */
export function readExample(dataset: Dataset, index: number, problem?: Problem): Example {
  const { measurement, medium } = dataset.read(index);
  try {
    if (!medium)
      throw new InputError('bad-value', 'It has no eta, and training needs the true media.');
    checkMedium(medium);
    if (medium.etaImag?.some((value) => value !== 0)) {
      throw new InputError(
        'unsupported',
        'Its medium absorbs, and networks recover real media only. Use --method fwi.',
      );
    }
    const ring = requireRing(measurement);
    if (problem) matchFrequencies(problem, ring);
    if (problem && medium.size !== problem.size) {
      throw new InputError(
        'bad-shape',
        `Its medium has size ${medium.size}, but the first has size ${problem.size}.`,
      );
    }
    return { measurement: ring, eta: medium.eta };
  } catch (error) {
    if (error instanceof InputError) error.message = `Sample ${index}: ${error.message}`;
    throw error;
  }
}

function meanSquare(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum / values.length;
}

/** The problem's sizes, and scales from samples spread over the dataset. */
export function surveyDataset(dataset: Dataset): Problem & Pick<ModelConfig, 'scales'> {
  if (dataset.count === 0) throw new InputError('bad-value', 'The dataset has no samples.');
  const first = readExample(dataset, 0);
  const { angles, frequencies } = first.measurement;
  const problem = { size: Math.sqrt(first.eta.length), angles, frequencies: [...frequencies] };
  const unscaled = { ...problem, scales: { data: frequencies.map(() => 1), eta: 1 } };
  const count = Math.min(dataset.count, SURVEYED_SAMPLES);
  const sums = new Array<number>(frequencies.length + 1).fill(0);
  for (let i = 0; i < count; i++) {
    const { measurement, eta } = readExample(
      dataset,
      Math.floor((i * dataset.count) / count),
      problem,
    );
    const input = networkInput(unscaled, measurement);
    const length = 2 * angles ** 2;
    frequencies.forEach(
      (_, f) => (sums[f + 1] += 2 * meanSquare(input.subarray(f * length, (f + 1) * length))),
    );
    sums[0] += meanSquare(eta);
  }
  if (sums.includes(0))
    throw new InputError('bad-value', `The dataset's ${sums[0] ? 'data' : 'media'} are all zero.`);
  const [eta, ...data] = sums.map((sum) => Math.sqrt(sum / count));
  return { ...problem, scales: { data, eta } };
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
