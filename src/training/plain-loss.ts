// A loss that is computed on plain arrays, as one op of tfjs.
import { checkArray } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import * as tf from '../network/tf.js';
import type { Loss } from './types.js';

/** The sum over a batch. `lossOf` gets each sample's part of the output, and fills its gradient. */
export function plainLoss(
  output: tf.Tensor,
  lossOf: (sample: number, output: Float32Array, gradient: Float32Array) => number,
): tf.Tensor {
  return tf.customGrad((given) => {
    const values = (given as tf.Tensor).dataSync<'float32'>();
    const gradient = new Float32Array(values.length);
    const length = values.length / output.shape[0];
    let sum = 0;
    for (let sample = 0, at = 0; at < values.length; sample++, at += length)
      sum += lossOf(sample, values.subarray(at, at + length), gradient.subarray(at, at + length));
    return {
      value: tf.tensor(sum, []),
      gradFunc: (dy: tf.Tensor) => tf.mul(tf.tensor(gradient, output.shape), dy),
    };
  })(output);
}

/** A user's loss, with clear errors for what it gets wrong. */
export function checkedLoss(loss: Loss): Loss {
  if (typeof loss !== 'function')
    throw badOption('loss', 'loss must be a function of the estimate and the truth.');
  return (estimate, truth) => {
    const result = loss(estimate, truth);
    if (!(result?.value >= 0) || !result.gradient)
      throw badOption('loss', 'loss must return { value, gradient }, with a value of 0 or more.');
    checkArray("The loss's gradient", result.gradient, [estimate.length]);
    return result;
  };
}
