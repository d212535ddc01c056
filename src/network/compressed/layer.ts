// The two-sided butterfly as one op. src/wasm/butterfly-layer.ts gives its formula and shapes.
import {
  createLayerKernel,
  inputSide,
  nodesOf,
  outputSide,
  radiusCount,
  type LayerPlan,
  type LayerStep,
} from '../../wasm/butterfly-layer.js';
import type { ButterflyKernels } from '../../wasm/butterfly.js';
import { canFuse, runFused } from '../ops/fused.js';
import * as tf from '../tf.js';

/** Real and imaginary parts, each [nodes, rows, columns, batch · shifts]. */
type Matrices = tf.Tensor[];

/** Where [mirror image, row, column, shift] lies in the data's [source, receiver]. */
function shiftIndices({ angles: n, folded }: LayerPlan): Int32Array {
  const side = folded ? n / 2 : n;
  return new Int32Array(n ** 3).map((_, index) => {
    const [shift, pair] = [index % n, Math.floor(index / n)];
    const image = Math.floor(pair / side ** 2);
    const [row, column] = [Math.floor(pair / side) % side, pair % side];
    const receiver = (image & 1 ? n - 1 - row : row) + shift;
    const source = (image & 2 ? n - 1 - column : column) + shift;
    return (source % n) * n + (receiver % n);
  });
}

function shiftedData(data: tf.Tensor, indices: Int32Array, { angles, steps }: LayerPlan): Matrices {
  const [batch, side] = [data.shape[0], inputSide(steps[0])];
  const places = tf.tensor1d(indices, 'int32');
  return tf.unstack(data, 1).map((part) => {
    const picked = tf.gather(tf.reshape(part, [batch, -1]), places, 1);
    const summed = tf.sum(tf.reshape(picked, [batch, -1, side * side, angles]), 1);
    return tf.reshape(tf.transpose(summed, [1, 0, 2]), [1, side, side, -1]);
  });
}

/** Multiplies the rows by the transpose of re + i·im, then swaps rows and columns. */
function multiplyAndSwap(x: Matrices, re: tf.Tensor, im: tf.Tensor, step: LayerStep): Matrices {
  const [a, b] = x.map((part) => tf.reshape(part, [re.shape[0], step.inputs, -1]));
  const times = (weights: tf.Tensor, part: tf.Tensor): tf.Tensor => tf.matMul(weights, part, true);
  const shape = [nodesOf(step), outputSide(step), ...x[0].shape.slice(2)];
  return [tf.sub(times(re, a), times(im, b)), tf.add(times(re, b), times(im, a))].map((part) =>
    tf.transpose(tf.reshape(part, shape), [0, 2, 1, 3]),
  );
}

function sandwich(x: Matrices, factor: tf.Tensor, step: LayerStep): Matrices {
  const [re, im] = tf.unstack(factor, 3);
  const inherited = x.map((part) => {
    const copies = tf.tile(tf.reshape(part, [step.parents, 1, -1]), [1, step.children, 1]);
    return tf.reshape(copies, [-1, ...part.shape.slice(1)]);
  });
  return multiplyAndSwap(multiplyAndSwap(inherited, re, tf.neg(im), step), re, im, step);
}

function applySteps(x: Matrices, weights: tf.Tensor[], steps: LayerStep[]): Matrices {
  let next = 0;
  for (const step of steps) {
    const branch = sandwich(x, weights[next++], step);
    const gates = step.residual && tf.reshape(weights[next++], [nodesOf(step), -1, 1, 1]);
    x = gates ? x.map((part, i) => tf.add(part, tf.mul(tf.relu(branch[i]), gates))) : branch;
  }
  return x;
}

/** The stage [batch, re/im, source, receiver] → [batch, shift, radius, re/im]. */
export function createButterflyLayer(
  kernels: ButterflyKernels,
  plan: LayerPlan,
): (data: tf.Tensor, weights: tf.Tensor[]) => tf.Tensor {
  const kernel = createLayerKernel(kernels, plan);
  let indices: Int32Array | undefined;
  return (data, weights) => {
    const shape = [data.shape[0], plan.angles, radiusCount(plan), 2];
    if (canFuse()) return runFused(kernel, [data, ...weights], shape, 1);
    const shifted = shiftedData(data, (indices ??= shiftIndices(plan)), plan);
    const diagonal = tf.stack(
      applySteps(shifted, weights, plan.steps).map((part) => tf.reshape(part, [shape[2], -1])),
    );
    return tf.reshape(tf.transpose(diagonal, [2, 1, 0]), shape);
  };
}
