import { createPredictor } from '../src/network/index.js';
import { train } from '../src/training/index.js';
import { fastest } from './timing.js';

/**
 * Trains for some steps on the calling thread. Times are milliseconds per sample: of the fastest
 * whole step (reading, gradient and update), and of the fastest prediction.
 */
export async function timeNetwork(samples, options, { steps = 8, batchSize = 8 } = {}) {
  let [last, training] = [-Infinity, Infinity];
  const onProgress = () => {
    training = Math.min(training, (performance.now() - last) / batchSize);
    last = performance.now();
  };
  const epochs = (steps * batchSize) / samples.length;
  const model = await train(samples, { ...options, epochs, batchSize, validation: 0, onProgress });
  const predictor = await createPredictor(model);
  const predict = () => predictor.predict(samples[0].measurement);
  const [inference, { eta }] = [await fastest(predict), await predict()];
  predictor.dispose();
  return { model, training, inference, eta };
}
