// Runs stages on `wasm`, for our kernels, or on `cpu`, for TensorFlow.js's own ops.
import assert from 'node:assert/strict';
import { elementCount } from '../../src/core/arrays.js';
import { onBackend, startBackend } from '../../src/network/engine/backend.js';
import '../../src/network/generated/tfjs-cpu.js';
import * as tf from '../../src/network/tf.js';
import { assertClose, dot, randomArray } from './numerics.js';

export function randomInput(shape, seed, scale = 1) {
  return { shape, values: randomArray(elementCount(shape), seed).map((value) => value * scale) };
}

const toTensor = ({ shape, values }) => tf.tensor(values, shape);

/** `stage` maps an array of tensors to a tensor; `inputs` are { shape, values }. */
export async function evaluate(stage, inputs, backend = 'wasm') {
  await startBackend('wasm');
  return onBackend(backend, () => stage(inputs.map(toTensor)).dataSync());
}

/** The output, and the gradients of ⟨output, probe⟩ for all but the first `fixed` inputs. */
export async function differentiate(stage, inputs, { backend = 'wasm', fixed = 0 } = {}) {
  const output = await evaluate(stage, inputs, backend);
  const probe = randomArray(output.length, 'probe');
  const gradients = onBackend(backend, () => {
    const tensors = inputs.map(toTensor);
    const project = (...free) =>
      tf.sum(tf.mul(tf.reshape(stage([...tensors.slice(0, fixed), ...free]), [-1]), probe));
    return tf
      .grads(project)(tensors.slice(fixed))
      .map((gradient) => gradient.dataSync());
  });
  return { output, probe, gradients };
}

/** Our kernels against the stock ops: outputs to 1e-4, gradients to 1e-3. */
export async function assertFormsAgree(stage, inputs, { fixed = 0, stockStage = stage } = {}) {
  const fused = await differentiate(stage, inputs, { fixed });
  const stock = await differentiate(stockStage, inputs, { fixed, backend: 'cpu' });
  assertClose(fused.output, stock.output, 1e-4, 'output');
  fused.gradients.forEach((gradient, i) =>
    assertClose(gradient, stock.gradients[i], 1e-3, `gradient ${i}`),
  );
}

/**
 * Each input's gradient against a central difference. The direction is the gradient plus as much
 * noise: the first lifts the difference above float32 rounding, the second exposes missing entries.
 */
export async function assertGradients(
  stage,
  inputs,
  { fixed = 0, step = 3e-3, tolerance = 0.02 } = {},
) {
  const { probe, gradients } = await differentiate(stage, inputs, { fixed });
  for (const [i, gradient] of gradients.entries()) {
    const { shape, values } = inputs[fixed + i];
    const rms = Math.sqrt(dot(gradient, gradient) / gradient.length);
    assert.ok(rms > 0, `input ${fixed + i} has no gradient`);
    const direction = randomArray(gradient.length, 'direction', i).map(
      (noise, j) =>
        (step * (gradient[j] / rms + Math.tanh(noise) / 2)) / Math.sqrt(gradient.length),
    );
    const moved = async (sign) => {
      const shifted = { shape, values: values.map((value, j) => value + sign * direction[j]) };
      return dot(await evaluate(stage, inputs.with(fixed + i, shifted)), probe);
    };
    const difference = ((await moved(1)) - (await moved(-1))) / 2;
    assertClose(
      [dot(gradient, direction)],
      [difference],
      tolerance,
      `gradient of input ${fixed + i}`,
    );
  }
}
