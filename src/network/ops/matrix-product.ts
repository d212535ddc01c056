import * as tf from '../tf.js';
import { canFuse, runFused } from './fused.js';
import { createMatrixProduct } from './matrix-product-kernel.js';

/** [m, k] × [k, n], where either side may have a leading batch axis. */
export type MatMul = (a: tf.Tensor, b: tf.Tensor) => tf.Tensor;

/** tfjs's wasm product is slow in the transposed forms that its gradient needs. */
export async function createMatMul(): Promise<MatMul> {
  const product = await createMatrixProduct();
  return (a, b) => {
    const [[m, k], [, n]] = [a.shape.slice(-2), b.shape.slice(-2)];
    const batch = (a.rank === 3 ? a : b).shape.slice(0, -2);
    if (canFuse()) return runFused(product(m, k, n), [a, b], [...batch, m, n]);
    // The stock gradient throws when the ranks differ.
    if (a.rank > b.rank) return tf.reshape(tf.matMul(tf.reshape(a, [-1, k]), b), [...batch, m, n]);
    return tf.matMul(a.rank < b.rank ? tf.tile(tf.expandDims(a), [...batch, 1, 1]) : a, b);
  };
}
