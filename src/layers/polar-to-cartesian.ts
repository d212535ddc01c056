// Interpolation from the polar grid to the medium's nodes (the paper's section 2.2): a fixed sparse matrix.
import {
  type PolarGrid,
  resamplingEntries,
  resamplingTable,
} from '../network/equivariant/polar-grid.js';
import type { Tensor, TensorFlow } from './types.js';

/** The most values that are gathered at once. */
const GATHERED = 2 ** 22;

type SparseRow = [column: number, value: number][];

/** The product of a sparse matrix with x [column, any]. */
function sparseProduct(tf: TensorFlow, rows: SparseRow[]): (x: Tensor) => Tensor {
  // Rows are padded with zeros to one length.
  const length = rows.reduce((longest, row) => Math.max(longest, row.length), 1);
  const columns = new Int32Array(rows.length * length);
  const values = new Float32Array(columns.length);
  rows.forEach((row, i) =>
    row.forEach((entry, k) => ([columns[i * length + k], values[i * length + k]] = entry)),
  );

  function someRows(x: Tensor, start: number, end: number): Tensor {
    const indices = tf.reshape(tf.tensor(columns.slice(start, end)), [-1, length, 1]);
    const factors = tf.reshape(tf.tensor(values.slice(start, end)), [-1, 1, length]);
    return tf.squeeze(tf.matMul(factors, tf.gatherND(x, indices)), [1]);
  }

  return (x) => {
    const step = length * Math.ceil(GATHERED / (length * x.shape[1]!));
    return tf.concat(
      Array.from({ length: Math.ceil(columns.length / step) }, (_, i) =>
        tf.tidy(() => someRows(x, i * step, (i + 1) * step)),
      ),
    );
  };
}

/** [batch, θ, ρ, channel] → [batch, y, x, channel] */
export function polarToCartesian(
  tf: TensorFlow,
  grid: PolarGrid,
  size: number,
): (polar: Tensor) => Tensor {
  const table = resamplingTable(grid, size);
  const [byPixel, byNode] = [size * size, table.nodeCount].map((length) =>
    Array.from({ length }, (): SparseRow => []),
  );
  for (const [pixel, node, value] of resamplingEntries(table)) {
    byPixel[pixel].push([node, value]);
    byNode[node].push([pixel, value]);
  }
  const products = [byPixel, byNode].map((rows) => sparseProduct(tf, rows));

  // The gradient is the product with the transpose. That of a gather takes quadratic time, and wasm has none.
  const multiply = (x: Tensor, side: number): Tensor =>
    tf.customGrad((input) => ({
      value: products[side](input as Tensor),
      gradFunc: (gradient: Tensor) => multiply(gradient, 1 - side),
    }))(x);

  return (polar) => {
    const [batch] = polar.shape;
    const nodes = tf.reshape(tf.transpose(polar, [1, 2, 0, 3]), [table.nodeCount, -1]);
    return tf.transpose(tf.reshape(multiply(nodes, 0), [size, size, batch, -1]), [2, 0, 1, 3]);
  };
}
