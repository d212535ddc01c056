// One evaluation of a network, from plain arrays to a plain array.
import { InputError } from '../core/errors.js';
import type { RingMeasurement } from '../core/types.js';
import { largestMagnitude } from '../numerics/vectors.js';
import type { Forward, Weights } from './architecture.js';
import { onBackend } from './engine/backend.js';
import { agrees, gpuFailure, isCheckDue } from './engine/gpu-checks.js';
import { networkInput } from './input.js';
import * as tf from './tf.js';
import type { Backend, ModelConfig } from './types.js';

/** Of each scaled output, whose typical size is 1. */
const ROUNDING = 1e-5;

const callsOnGpu = new WeakMap<Forward, number>();
/** Taken before the weights are uploaded, so that a check does not rely on the GPU. */
const weightValues = new WeakMap<Weights, Float32Array[]>();

/** Gives a function that makes the same weights on the current backend. */
function copier(weights: Weights): () => Weights {
  const values =
    weightValues.get(weights) ??
    Object.values(weights).map((tensor) => tensor.dataSync<'float32'>());
  weightValues.set(weights, values);
  return () =>
    Object.fromEntries(
      Object.entries(weights).map(([name, { shape }], i) => [name, tf.tensor(values[i], shape)]),
    );
}

function finite(values: Float32Array): Float32Array {
  if (Number.isFinite(largestMagnitude(values))) return values;
  throw new InputError(
    'not-finite',
    'The network overflowed: these data are far larger than those it was trained on.',
  );
}

/** Some of a GPU's answers are computed again on wasm, and so is any that seems to overflow. */
export function evaluateNetwork(
  backend: Backend,
  forward: Forward,
  input: Float32Array,
  shape: number[],
  weights: Weights,
): Float32Array {
  const runOn = (backend: Backend, weights: () => Weights): Float32Array =>
    onBackend(backend, () => forward(tf.tensor(input, shape), weights()).dataSync<'float32'>());
  if (backend === 'wasm') return finite(runOn(backend, () => weights));
  const copy = copier(weights);
  const values = runOn(backend, () => weights);
  const call = (callsOnGpu.get(forward) ?? 0) + 1;
  if (isCheckDue(call) || !values.every(Number.isFinite)) {
    const onWasm = finite(runOn('wasm', copy));
    if (!agrees(values, onWasm, ROUNDING * Math.sqrt(values.length)))
      throw gpuFailure("its answer differs from WebAssembly's");
  }
  // Blank data prove nothing, so they use up no check.
  if (input.some(Boolean)) callsOnGpu.set(forward, call);
  return values;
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
  for (let i = 0; i < scaled.length; i++) scaled[i] *= config.scales.eta;
  return scaled;
}
