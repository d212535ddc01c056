import { asDataset } from '../core/dataset.js';
import type { Model } from '../network/index.js';
import type { TrainOptions as TrainerOptions } from '../training/index.js';
import { fingerprintsOf, fingerprintsOn } from './fingerprints.js';
import type { Samples } from './reconstruct-all.js';

export type TrainOptions = Omit<TrainerOptions, 'gradientWorkers'>;

/** Trains a network in this thread. TensorFlow.js is loaded on the first call. */
export async function train(samples: Samples, options: TrainOptions = {}): Promise<Model> {
  const training = await import('../training/index.js');
  // A tuned model has seen its earlier samples too.
  const earlier = fingerprintsOn((options.from as Model | undefined)?.card);
  const fingerprints = [...new Set([...fingerprintsOf(asDataset(samples)), ...earlier])].join(' ');
  const card = { ...options.card, ...(fingerprints && { fingerprints }) };
  return training.train(samples, { ...options, card });
}
