// Complex tensors, and fixed matrices along their axes.
import { type Entry, tabulate } from '../core/arrays.js';
import type { Complex, Tensor, TensorFlow } from './types.js';

/** Does the same to both parts. */
export function each({ re, im }: Complex, change: (part: Tensor) => Tensor): Complex {
  return { re: change(re), im: change(im) };
}

/** From a tensor that has re/im on `axis`. */
export function toComplex(tf: TensorFlow, values: Tensor, axis: number): Complex {
  const [re, im] = tf.unstack(values, axis);
  return { re, im };
}

/** Both must have the same leading axes: the gradient of `matMul` does not undo broadcasting. */
export function product(tf: TensorFlow, a: Complex, b: Complex): Complex {
  return {
    re: tf.sub(tf.matMul(a.re, b.re), tf.matMul(a.im, b.im)),
    im: tf.add(tf.matMul(a.re, b.im), tf.matMul(a.im, b.re)),
  };
}

/** A fixed matrix, as a function that makes its tensor. So a layer holds no tensors but its weights. */
export function fixed(tf: TensorFlow, rows: number, columns: number, entry: Entry): () => Tensor {
  const values = tabulate(rows, columns, entry);
  return () => tf.tensor2d(values, [rows, columns]);
}

/** The fixed matrix gain · exp(i · phase). */
export function waves(
  tf: TensorFlow,
  rows: number,
  columns: number,
  phase: Entry,
  gain = 1,
): () => Complex {
  const [re, im] = [Math.cos, Math.sin].map((wave) =>
    fixed(tf, rows, columns, (row, column) => gain * wave(phase(row, column))),
  );
  return () => ({ re: re(), im: im() });
}

/** A real matrix [to, from] along the middle axis of x [batch, from, any]. Gives [batch, any, to]. */
export function mapAndSwap(tf: TensorFlow, matrix: Tensor, x: Tensor): Tensor {
  const [batch, from, any] = x.shape;
  const rows = tf.reshape(tf.transpose(x, [0, 2, 1]), [-1, from]);
  return tf.reshape(tf.matMul(rows, tf.transpose(matrix)), [batch, any, -1]);
}
