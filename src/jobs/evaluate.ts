import { checkMedium } from '../core/checks.js';
import { asDataset } from '../core/dataset.js';
import { badOption, InputError, type Warning } from '../core/errors.js';
import { type ShardOptions, shardRange } from '../core/shard.js';
import { warn } from '../core/task.js';
import type { Medium } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { addNoise } from '../forward/index.js';
import type { Model } from '../network/index.js';
import { type Comparison, type Evaluation, scoresOf, summarised } from './compare.js';
import { fingerprintOf, fingerprintsOn } from './fingerprints.js';
import { keepingSamples, reconstructAll } from './reconstruct-all.js';
import type { ReconstructAll, Samples } from './reconstruct-all.js';
import { reconstructOptionNames } from './reconstruct-options.js';
import type { ReconstructOptions } from './reconstruct.js';

export interface EvaluateOptions
  extends Omit<ReconstructOptions, 'trust' | 'quantity' | 'speed'>, ShardOptions {
  /** Adds noise to the data first: its norm over the data's, at each frequency. */
  noise?: number;
  /** Decides that noise; 0 by default. */
  seed?: number;
}

export type { Evaluation };

function checkTruth(medium: Medium | undefined, index: number): Medium {
  if (!medium) {
    throw new InputError(
      'bad-shape',
      `Sample ${index} has no true medium (eta) to compare with. Use reconstruct for measurements.`,
    );
  }
  checkMedium(medium);
  if (!medium.eta.some(Boolean) && !medium.etaImag?.some(Boolean)) {
    throw new InputError(
      'bad-value',
      `Sample ${index} has eta = 0 everywhere, so it has no relative error.`,
    );
  }
  return medium;
}

export const trainingWarning = (cause: string): Warning => ({
  code: 'training-samples',
  message: `${cause} New objects will have larger errors. Evaluate on other samples, such as those of another seed.`,
});

/** The fingerprints of the samples that `model` was trained on. A shipped one has none. */
async function trainedOn(model: EvaluateOptions['model']): Promise<string[]> {
  if (!(model instanceof Uint8Array)) return fingerprintsOn((model as Model | undefined)?.card);
  const { loadModel } = await import('../network/index.js');
  return fingerprintsOn((await loadModel(model)).card);
}

/** `evaluate`, with the reconstructions made by `run`. */
export async function evaluateWith(
  run: ReconstructAll,
  samples: Samples,
  given: EvaluateOptions = {},
): Promise<Evaluation> {
  const names = reconstructOptionNames();
  refuseUnknownOptions(given, { ...names, noise: 1, seed: 1, shard: 1 });
  const { noise, seed = 0, shard, signal, onProgress, onWarning } = given;
  const known = Object.fromEntries(Object.entries(given).filter(([name]) => name in names));
  if (given.method === 'das')
    throw badOption('method', 'das draws echoes, which cannot be compared with a true medium.');
  const options = { ...known, quantity: 'eta' as const, shard, signal, onProgress, onWarning };
  const dataset = asDataset(samples);
  if (dataset.count === 0) throw new InputError('bad-shape', 'There are no samples to evaluate.');

  const observed = keepingSamples(dataset, ({ medium, measurement }, index) => ({
    medium: checkTruth(medium, index),
    measurement: noise ? addNoise(measurement, { level: noise, seed, index }) : measurement,
  }));
  const [first] = shardRange(dataset.count, shard);
  const scores: Comparison[] = [];
  const seen = new Set(await trainedOn(given.model));
  for await (const { medium } of run(observed, { ...options, trust: false })) {
    const truth = observed.take(first + scores.length).medium!;
    if (seen.size > 0 && seen.has(fingerprintOf(truth))) {
      const cause = `The model's training set holds sample ${first + scores.length}, and perhaps others.`;
      warn(given, trainingWarning(cause));
      seen.clear();
    }
    scores.push(scoresOf(medium, truth));
  }
  return summarised(scores);
}

/** Reconstructs samples whose media are known, and measures the error. */
export function evaluate(samples: Samples, options?: EvaluateOptions): Promise<Evaluation> {
  return evaluateWith(reconstructAll, samples, options);
}
