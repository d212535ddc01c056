import { canFuse, runFused } from '../ops/fused.js';
import * as tf from '../tf.js';
import { type PolarGrid, resamplingEntries, resamplingTable } from './polar-grid.js';
import { createResampleKernel, type ResamplingTable } from './resample-kernel.js';

/** A sparse matrix with its rows padded to equal length: both arrays are [rows, width]. */
interface SparseRows {
  rows: number;
  columns: Int32Array;
  values: Float32Array;
}

function packRows(entries: [column: number, value: number][][]): SparseRows {
  const width = entries.reduce((longest, row) => Math.max(longest, row.length), 1);
  const columns = new Int32Array(entries.length * width);
  const values = new Float32Array(columns.length);
  entries.forEach((row, i) =>
    row.forEach((entry, j) => ([columns[i * width + j], values[i * width + j]] = entry)),
  );
  return { rows: entries.length, columns, values };
}

function matrixAndTranspose(table: ResamplingTable): SparseRows[] {
  const [byPixel, byNode] = [table.nodes.length / table.taps, table.nodeCount].map((length) =>
    Array.from({ length }, (): [number, number][] => []),
  );
  for (const [pixel, node, value] of resamplingEntries(table)) {
    byPixel[pixel].push([node, value]);
    byNode[node].push([pixel, value]);
  }
  return [packRows(byPixel), packRows(byNode)];
}

/** [batch, columns, channels] → [batch, rows, channels], a sample at a time to keep textures small. */
function multiply({ rows, columns, values }: SparseRows, x: tf.Tensor): tf.Tensor {
  const [indices, weights] = [
    tf.tensor1d(columns, 'int32'),
    tf.tensor3d(values, [rows, values.length / rows, 1]),
  ];
  const products = tf
    .unstack(x)
    .map((sample) =>
      tf.tidy(() =>
        tf.sum(tf.mul(tf.reshape(tf.gather(sample, indices), [rows, -1, x.shape[2]!]), weights), 1),
      ),
    );
  return tf.stack(products);
}

/** The stage [batch, angle, radius, channels] → [batch, y, x, channels]. */
export async function createPolarToCartesian(
  grid: PolarGrid,
  size: number,
  channels: number,
): Promise<(polar: tf.Tensor) => tf.Tensor> {
  const table = resamplingTable(grid, size);
  const kernel = await createResampleKernel(table, channels);
  let sparse: SparseRows[] | undefined;
  return (polar) => {
    const [batch] = polar.shape;
    const shape = [batch, size, size, channels];
    if (canFuse()) return runFused(kernel, [polar], shape);
    // gather's stock gradient visits every pair of pixel and node, so we supply the transpose.
    const [matrix, transpose] = (sparse ??= matrixAndTranspose(table));
    const resample = tf.customGrad((x) => ({
      value: multiply(matrix, x as tf.Tensor),
      gradFunc: (dy: tf.Tensor) => multiply(transpose, dy),
    }));
    return tf.reshape(resample(tf.reshape(polar, [batch, -1, channels])), shape);
  };
}
