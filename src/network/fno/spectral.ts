// A convolution whose weights are its lowest Fourier modes. With so few modes, products with
// truncated transform matrices cost less than whole fast transforms.
import type { LinearMaps } from '../ops/linear-maps.js';
import type { MatMul } from '../ops/matrix-product.js';
import * as tf from '../tf.js';

/** An entry of the real 2 × 2 matrix that multiplies [re, im] by exp(2πi · turns). */
function phaseEntry(turns: number, row: number, column: number): number {
  const angle = 2 * Math.PI * turns;
  return row === column ? Math.cos(angle) : (row - column) * Math.sin(angle);
}

/**
 * The op takes an image [batch, y, x, channels] and weights [y mode · x mode, input channel,
 * re/im · output channel]. The y modes are 0 to modes − 1, since a real image's others are their
 * conjugates; the x modes are −modes to modes − 1.
 */
export function createSpectralConvolution(
  maps: LinearMaps,
  matMul: MatMul,
  n: number,
  modes: number,
): (image: tf.Tensor, weights: tf.Tensor) => tf.Tensor {
  // Both matrices are [mode · re/im, re/im · node].
  const alongY = (row: number, y: number): number => phaseEntry((-(row >> 1) * y) / n, row % 2, 0);
  const alongX = (row: number, column: number): number =>
    phaseEntry((-((row >> 1) - modes) * (column % n)) / n, row % 2, Math.floor(column / n));
  const analyseY = maps.fixed(2 * modes, n, (row, y) => alongY(row, y) / n);
  const analyseX = maps.fixed(4 * modes, 2 * n, (row, column) => alongX(row, column) / n);
  const synthesiseX = maps.fixed(2 * n, 4 * modes, (column, row) => alongX(row, column));
  const synthesiseY = maps.fixed(n, 2 * modes, (y, row) => (row < 2 ? 1 : 2) * alongY(row, y));
  // From the four products of real and imaginary parts to the complex product.
  const combine = maps.fixed(
    2,
    4,
    (part, product) => (part ? [0, 1, 1, 0] : [1, 0, 0, -1])[product],
  );
  const count = 2 * modes ** 2;

  return (image, weights) => {
    const [batch, , , channels] = image.shape;
    const swap = (x: tf.Tensor, first: number): tf.Tensor =>
      tf.transpose(tf.reshape(x, [first, -1, 2 * channels]), [1, 0, 2]);
    const rows = analyseY(tf.reshape(image, [batch, n, -1]));
    const spectrum = swap(analyseX(tf.reshape(rows, [-1, 2 * n, channels])), batch);
    const products = matMul(tf.reshape(spectrum, [count, 2 * batch, channels]), weights);
    const filtered = swap(combine(tf.reshape(products, [-1, 4, channels])), count);
    const filteredRows = synthesiseX(tf.reshape(filtered, [-1, 4 * modes, channels]));
    return tf.reshape(synthesiseY(tf.reshape(filteredRows, [batch, 2 * modes, -1])), image.shape);
  };
}
