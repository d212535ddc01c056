// Polar to Cartesian on WebGL: a sparse matrix forwards, and its transpose for the gradient.
import { drawTensor, type Texels, toTexels } from '../gpu/draw.js';
import { gpuTable, type ShaderOp } from '../gpu/op.js';
import { resamplingEntries } from './polar-grid.js';
import type { ResamplingTable } from './resample-kernel.js';

/**
 * First a texel for each row: where its entries start, in two floats, and how many texels they fill.
 * Then the entries, two to a texel, as a column and a value each.
 */
function sparseRows(table: ResamplingTable, rows: number, transposed: boolean): Float32Array {
  const counts = new Int32Array(rows);
  for (const [pixel, node] of resamplingEntries(table)) counts[transposed ? node : pixel]++;
  const texels = counts.map((count) => Math.ceil(count / 2));
  const values = new Float32Array(4 * texels.reduce((sum, count) => sum + count, rows));
  const next = new Int32Array(rows);
  for (let row = 0, start = rows; row < rows; start += texels[row++]) {
    values.set([start >> 12, start & 4095, texels[row]], 4 * row);
    next[row] = 4 * start;
  }
  for (const [pixel, node, value] of resamplingEntries(table)) {
    const row = transposed ? node : pixel;
    values[next[row]++] = transposed ? pixel : node;
    values[next[row]++] = value;
  }
  return values;
}

export function createResampleShaders(table: ResamplingTable, size: number): ShaderOp {
  const matrix = gpuTable(() => sparseRows(table, size ** 2, false));
  const transpose = gpuTable(() => sparseRows(table, table.nodeCount, true));

  /** The shapes are [batch, two axes of nodes, channels]. */
  const apply = (entries: Texels, image: Texels, from: number[], to: number[]) =>
    drawTensor(
      {
        over: { b: to[0], row: to[1] * to[2], channel: to[3] },
        inputs: { entries, image },
        sizes: { columns: from[1] * from[2], channels: to[3] },
        code: `
          ivec4 header = ivec4(entries(row));
          int start = (header.x << 12) + header.y, first = b * columns * channels + channel;
          float sum = 0.0;
          for (int i = start; i < start + header.z; i++) {
            vec4 pair = entries(i);
            sum += pair.y * scalar(image, first + int(pair.x) * channels) + pair.w * scalar(image, first + int(pair.z) * channels);
          }
          return sum;`,
      },
      to,
    );

  return ([polar]) => {
    const shape = [polar.shape[0], size, size, polar.shape[3]!];
    return {
      output: apply(matrix(), toTexels(polar), polar.shape, shape),
      kept: [],
      backward: (gradient) => [apply(transpose(), gradient, shape, polar.shape)],
    };
  };
}
