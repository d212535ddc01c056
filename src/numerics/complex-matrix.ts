// Small complex matrices, [row, column, re/im]. They are square unless their number of columns is given.
import { addMultiple, multiplyInPlace } from './complex-vectors.js';
import { over } from './complex.js';
import { fft } from './fft.js';
import type { Vector } from './vectors.js';

export function orderOf(matrix: Vector): number {
  return Math.round(Math.sqrt(matrix.length / 2));
}

/** a bᵀ, so that both are read along their rows. Two rows of `a` share each pass over `b`. */
export function timesTransposed(
  a: Float64Array,
  b: Float64Array,
  columns = orderOf(a),
): Float64Array {
  const width = 2 * columns;
  const [rows, others] = [a.length / width, b.length / width];
  const result = new Float64Array(2 * rows * others);
  for (let row = 0; row < rows; row += 2) {
    const next = Math.min(row + 1, rows - 1);
    const upper = row * width;
    const lower = next * width;
    for (let column = 0; column < others; column++) {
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
      result[2 * (row * others + column)] = upperRe;
      result[2 * (row * others + column) + 1] = upperIm;
      result[2 * (next * others + column)] = lowerRe;
      result[2 * (next * others + column) + 1] = lowerIm;
    }
  }
  return result;
}

export function transposed(matrix: Float64Array, columns = orderOf(matrix)): Float64Array {
  const rows = matrix.length / (2 * columns);
  const result = new Float64Array(matrix.length);
  for (let row = 0, from = 0; row < rows; row++) {
    for (let to = 2 * row; to < result.length; to += 2 * rows) {
      result[to] = matrix[from++];
      result[to + 1] = matrix[from++];
    }
  }
  return result;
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

/** a⁻¹ b, by elimination with partial pivoting. It overwrites both, and gives `b`. */
export function solveInPlace(a: Float64Array, b: Float64Array): Float64Array {
  const n = orderOf(a);
  const [width, sides] = [2 * n, b.length / n];
  /** From `start` on, the row `to` loses (re + i·im) times the row `from`. */
  function subtract(
    values: Float64Array,
    length: number,
    start: number,
    to: number,
    from: number,
    re: number,
    im: number,
  ): void {
    for (
      let i = to * length + start, j = from * length + start;
      j < (from + 1) * length;
      i += 2, j += 2
    ) {
      const real = values[j];
      values[i] -= re * real - im * values[j + 1];
      values[i + 1] -= re * values[j + 1] + im * real;
    }
  }
  for (let k = 0; k < n; k++) {
    const square = (row: number): number =>
      a[row * width + 2 * k] ** 2 + a[row * width + 2 * k + 1] ** 2;
    let best = k;
    for (let row = k + 1; row < n; row++) if (square(row) > square(best)) best = row;
    const scale = over([1, 0], [a[best * width + 2 * k], a[best * width + 2 * k + 1]]);
    for (const values of [a, b]) {
      const length = values.length / n;
      const pivotRow = multiplyInPlace(values.slice(best * length, (best + 1) * length), scale);
      values.copyWithin(best * length, k * length, (k + 1) * length).set(pivotRow, k * length);
    }
    for (let row = 0; row < n; row++) {
      const at = row * width + 2 * k;
      if (row === k) continue;
      subtract(b, sides, 0, row, k, a[at], a[at + 1]);
      subtract(a, width, 2 * k, row, k, a[at], a[at + 1]);
    }
  }
  return b;
}
