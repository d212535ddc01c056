// One evaluation of a network, from plain arrays to a plain array.
import { InputError } from '../core/errors.js';
import type { RingMeasurement } from '../core/types.js';
import type { Forward, Weights } from './architecture.js';
import { onBackend } from './engine/backend.js';
import { networkInput } from './input.js';
import * as tf from './tf.js';
import type { Backend, ModelConfig } from './types.js';

export function evaluateNetwork(
  backend: Backend,
  forward: Forward,
  input: Float32Array,
  shape: number[],
  weights: Weights,
): Float32Array {
  const values = onBackend(backend, () =>
    forward(tf.tensor(input, shape), weights).dataSync<'float32'>(),
  );
  if (values.every(Number.isFinite)) return values;
  throw new InputError(
    'not-finite',
    'The network overflowed: these data are far larger than those it was trained on.',
  );
}

/** η, [y, x], by a network that takes a ring's data. */
export function onePass(
  config: ModelConfig,
  forward: Forward,
  weights: Weights,
  backend: Backend,
  measurement: RingMeasurement,
): Float32Array {
  const shape = [1, 2 * config.frequencies.length, config.angles, config.angles];
  const scaled = evaluateNetwork(
    backend,
    forward,
    networkInput(config, measurement),
    shape,
    weights,
  );
  return scaled.map((value) => value * config.scales.eta);
}
