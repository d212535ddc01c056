// One evaluation of a network, from plain arrays to a plain array.
import { InputError } from '../core/errors.js';
import type { RingMeasurement } from '../core/types.js';
import type { Forward, Weights } from './architecture.js';
import { onBackend } from './engine/backend.js';
import { networkInput } from './input.js';
import * as tf from './tf.js';
import type { Backend, ModelConfig } from './types.js';

export async function evaluateNetwork(
  backend: Backend,
  forward: Forward,
  input: Float32Array,
  shape: number[],
  weights: Weights,
): Promise<Float32Array> {
  const output = onBackend(backend, () => forward(tf.tensor(input, shape), weights));
  const values = await output.data<'float32'>().finally(() => output.dispose());
  if (values.every(Number.isFinite)) return values;
  throw new InputError(
    'not-finite',
    'The network overflowed: these data are far larger than those it was trained on.',
  );
}

/** η, [y, x], by a network that takes a ring's data. */
export async function onePass(
  config: ModelConfig,
  forward: Forward,
  weights: Weights,
  backend: Backend,
  measurement: RingMeasurement,
): Promise<Float32Array> {
  const shape = [1, 2 * config.frequencies.length, config.angles, config.angles];
  const scaled = await evaluateNetwork(
    backend,
    forward,
    networkInput(config, measurement),
    shape,
    weights,
  );
  return scaled.map((value) => value * config.scales.eta);
}
