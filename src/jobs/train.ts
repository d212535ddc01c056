import type { Model } from '../network/index.js';
import type { TrainOptions as TrainerOptions } from '../training/index.js';
import type { Samples } from './reconstruct-all.js';

export type TrainOptions = Omit<TrainerOptions, 'gradientWorkers'>;

/** Trains a network in this thread. TensorFlow.js is loaded on the first call. */
export async function train(samples: Samples, options: TrainOptions = {}): Promise<Model> {
  const training = await import('../training/index.js');
  return training.train(samples, options);
}
