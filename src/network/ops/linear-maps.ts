// Products with a fixed matrix, and layers with a bias, as ops.
import { type Entry, tabulate } from '../../core/arrays.js';
import * as tf from '../tf.js';
import { constant } from './constant.js';
import { canFuse, runFused } from './fused.js';
import { createLinearKernels } from './linear-maps-kernel.js';

export interface LinearMaps {
  /** The op [any, columns, width] → [any, rows, width]. */
  fixed(rows: number, columns: number, entry: Entry): (x: tf.Tensor) => tf.Tensor;
  /** x [any, inputs] × weights [inputs, outputs] + bias [outputs] */
  affine(x: tf.Tensor, weights: tf.Tensor, bias: tf.Tensor): tf.Tensor;
}

export async function createLinearMaps(): Promise<LinearMaps> {
  const kernels = await createLinearKernels();
  return {
    fixed(rows, columns, entry) {
      const matrix = tabulate(rows, columns, entry);
      const tensor = constant(() => tf.tensor2d(matrix, [rows, columns]));
      return (x) => {
        const [count, , width] = x.shape;
        if (canFuse())
          return runFused(kernels.fixed(matrix, rows, width), [x], [count, rows, width]);
        const flat = tf.reshape(tf.transpose(x, [1, 0, 2]), [columns, -1]);
        const product = tf.matMul(tensor(), flat);
        return tf.transpose(tf.reshape(product, [rows, count, width]), [1, 0, 2]);
      };
    },
    affine: (x, weights, bias) =>
      canFuse()
        ? runFused(kernels.affine, [x, weights, bias], [x.shape[0], bias.size])
        : tf.add(tf.matMul(x, weights), bias),
  };
}

/** Applies a fixed map along both axes of planes [any, n, n]. */
export function alongBothAxes(map: (x: tf.Tensor) => tf.Tensor, planes: tf.Tensor): tf.Tensor {
  const turn = (x: tf.Tensor): tf.Tensor => tf.transpose(map(x), [0, 2, 1]);
  return turn(turn(planes));
}
