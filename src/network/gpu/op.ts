// Makes a computation on our shaders one differentiable tfjs op.
import { constant } from '../ops/constant.js';
import * as tf from '../tf.js';
import { type Texels, toTexels } from './draw.js';

export interface ShaderPass {
  output: tf.Tensor;
  /** What `backward` reads. Everything else is freed after the forward pass. */
  kept: Texels[];
  /** The gradient of each input, and undefined for one that is data. */
  backward(outputGradient: Texels, kept: Texels[]): (tf.Tensor | undefined)[];
}

export type ShaderOp = (inputs: tf.Tensor[]) => ShaderPass;

export function runShaded(op: ShaderOp, inputs: tf.Tensor[]): tf.Tensor {
  return tf.customGrad((...args) => {
    const { output, kept, backward } = op(inputs);
    (args[inputs.length] as tf.GradSaveFunc)(kept);
    const gradFunc = (dy: tf.Tensor, saved: tf.Tensor[]): tf.Tensor[] =>
      tf.tidy(() =>
        backward(toTexels(dy), saved as Texels[]).map((gradient) => gradient ?? tf.scalar(0)),
      );
    return { value: output, gradFunc };
  })(...inputs);
}

/** A table that is computed and uploaded at its first use, and then stays on the GPU. */
export const gpuTable = (values: () => ArrayLike<number>): (() => Texels) =>
  constant(() => toTexels(tf.tensor1d(Float32Array.from(values()))));
