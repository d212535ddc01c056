// The two-sided butterfly as one op. src/network/compressed/layer-kernel.ts gives its formula and shapes.
import { tabulate } from '../../core/arrays.js';
import type { SimdBuild } from '../../wasm/load.js';
import { canFuse, runFused } from '../ops/fused.js';
import * as tf from '../tf.js';
import {
  createLayerKernel,
  inputSide,
  nodesOf,
  outputSide,
  radiusCount,
  type LayerPlan,
  type LayerStep,
} from './layer-kernel.js';

/** Real and imaginary parts, each [nodes, rows, columns, batch · shifts]. */
type Matrices = tf.Tensor[];

/** Where [term, row, column, shift] lies in the data's [source, receiver]. An entry sums its terms. */
function shiftIndices({ angles: n, folded }: LayerPlan): Int32Array {
  const side = folded ? n / 2 : n;
  return new Int32Array((folded ? 4 : 1) * side * side * n).map((_, index) => {
    const [shift, pair] = [index % n, Math.floor(index / n)];
    const term = Math.floor(pair / side ** 2);
    const [row, column] = [Math.floor(pair / side) % side, pair % side];
    const receiver = !folded ? row : term & 1 ? side - 1 - row : side + row;
    const source = term & 2 ? n - 1 - column : column;
    return ((source + shift) % n) * n + ((receiver + shift) % n);
  });
}

/** The block-triangular matrix with the same quadratic form as x, [row, column, any]. */
function toTriangle(x: tf.Tensor, block: number): tf.Tensor {
  const [side] = x.shape;
  const shares = tabulate(
    side,
    side,
    (row, column) => (1 + Math.sign(Math.floor(column / block) - Math.floor(row / block))) / 2,
  );
  return tf.mul(tf.add(x, tf.transpose(x, [1, 0, 2])), tf.tensor3d(shares, [side, side, 1]));
}

function shiftedData(
  data: tf.Tensor,
  indices: Int32Array,
  { angles, folded, steps }: LayerPlan,
): Matrices {
  const [batch, side] = [data.shape[0], inputSide(steps[0])];
  const places = tf.tensor1d(indices, 'int32');
  return tf.unstack(data, 1).map((part) => {
    const picked = tf.gather(tf.reshape(part, [batch, -1]), places, 1);
    const summed = tf.sum(tf.reshape(picked, [batch, -1, side * side, angles]), 1);
    const x = tf.reshape(tf.transpose(summed, [1, 0, 2]), [side, side, -1]);
    return tf.expandDims(folded ? toTriangle(x, steps[0].inputs) : x);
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

function sandwich(x: Matrices, factor: tf.Tensor, step: LayerStep, folded: boolean): Matrices {
  const [re, im] = tf.unstack(factor, 3);
  const inherited = x.map((part) => {
    const copies = tf.tile(tf.reshape(part, [step.parents, 1, -1]), [1, step.children, 1]);
    return tf.reshape(copies, [-1, ...part.shape.slice(1)]);
  });
  return multiplyAndSwap(
    multiplyAndSwap(inherited, re, folded ? im : tf.neg(im), step),
    re,
    im,
    step,
  );
}

function applySteps(x: Matrices, weights: tf.Tensor[], { steps, folded }: LayerPlan): Matrices {
  let next = 0;
  for (const step of steps) {
    const branch = sandwich(x, weights[next++], step, folded);
    const gates = step.residual && tf.reshape(weights[next++], [nodesOf(step), -1, 1, 1]);
    x = gates ? x.map((part, i) => tf.add(part, tf.mul(tf.relu(branch[i]), gates))) : branch;
  }
  return x;
}

/** The stage [batch, re/im, source, receiver] → [batch, shift, radius, re/im]. */
export async function createButterflyLayer(
  plan: LayerPlan,
  build?: SimdBuild,
): Promise<(data: tf.Tensor, weights: tf.Tensor[]) => tf.Tensor> {
  const kernel = await createLayerKernel(plan, build);
  let indices: Int32Array | undefined;
  return (data, weights) => {
    const shape = [data.shape[0], plan.angles, radiusCount(plan), 2];
    if (canFuse()) return runFused(kernel(tf.engine().isTapeOn()), [data, ...weights], shape, 1);
    const shifted = shiftedData(data, (indices ??= shiftIndices(plan)), plan);
    const diagonal = tf.stack(
      applySteps(shifted, weights, plan).map((part) => tf.reshape(part, [shape[2], -1])),
    );
    return tf.reshape(tf.transpose(diagonal, [2, 1, 0]), shape);
  };
}
