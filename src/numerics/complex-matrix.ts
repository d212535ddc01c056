// Square complex matrices, [row, column, re/im], for conversions and checks of single samples.
import { addMultiple } from './complex-vectors.js';
import { fft } from './fft.js';
import type { Vector } from './vectors.js';

export function orderOf(matrix: Vector): number {
  return Math.round(Math.sqrt(matrix.length / 2));
}

/** a bᵀ, so that both are read along their rows. Two rows of `a` share each pass over `b`. */
export function timesTransposed(a: Float64Array, b: Float64Array): Float64Array {
  const n = orderOf(a);
  const width = 2 * n;
  const result = new Float64Array(a.length);
  for (let row = 0; row < n; row += 2) {
    const upper = row * width;
    const lower = Math.min(row + 1, n - 1) * width;
    for (let column = 0; column < n; column++) {
      let upperRe = 0;
      let upperIm = 0;
      let lowerRe = 0;
      let lowerIm = 0;
      for (let k = 0, at = column * width; k < width; k += 2, at += 2) {
        const re = b[at];
        const im = b[at + 1];
        upperRe += a[upper + k] * re - a[upper + k + 1] * im;
        upperIm += a[upper + k] * im + a[upper + k + 1] * re;
        lowerRe += a[lower + k] * re - a[lower + k + 1] * im;
        lowerIm += a[lower + k] * im + a[lower + k + 1] * re;
      }
      result[upper + 2 * column] = upperRe;
      result[upper + 2 * column + 1] = upperIm;
      result[lower + 2 * column] = lowerRe;
      result[lower + 2 * column + 1] = lowerIm;
    }
  }
  return result;
}

export function transposed(matrix: Float64Array): Float64Array {
  const n = orderOf(matrix);
  return matrix.map((_, i) => matrix[2 * (((i >> 1) % n) * n + Math.floor(i / (2 * n))) + (i & 1)]);
}

/** The unscaled Fourier transform of each row. */
export function transformRows(matrix: Vector, sign: 1 | -1): Float64Array {
  const width = 2 * orderOf(matrix);
  const result = new Float64Array(matrix.length);
  for (let at = 0; at < matrix.length; at += width) {
    result.set(fft(matrix.subarray(at, at + width), sign), at);
  }
  return result;
}

/** Multiplies each column, in place, by its entry of `factors`, [column, re/im]. */
export function scaleColumns(matrix: Float64Array, factors: ArrayLike<number>): void {
  for (let i = 0; i < matrix.length; i += 2) {
    const at = i % factors.length;
    const re = matrix[i];
    matrix[i] = re * factors[at] - matrix[i + 1] * factors[at + 1];
    matrix[i + 1] = re * factors[at + 1] + matrix[i + 1] * factors[at];
  }
}

/** Gauss-Jordan elimination without pivoting, for a matrix near the identity. */
export function inverse(matrix: Float64Array): Float64Array {
  const n = orderOf(matrix);
  const result = matrix.slice();
  const rowAt = (row: number): Float64Array => result.subarray(2 * n * row, 2 * n * (row + 1));
  for (let k = 0; k < n; k++) {
    const pivotRow = rowAt(k);
    const [re, im] = pivotRow.subarray(2 * k);
    pivotRow.set([1, 0], 2 * k);
    scaleColumns(pivotRow, [re / (re * re + im * im), -im / (re * re + im * im)]);
    for (let i = 0; i < n; i++) {
      if (i === k) continue;
      const row = rowAt(i);
      const factorRe = row[2 * k];
      const factorIm = row[2 * k + 1];
      row.fill(0, 2 * k, 2 * k + 2);
      addMultiple(row, -factorRe, -factorIm, pivotRow);
    }
  }
  return result;
}
