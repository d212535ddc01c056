// The one matrix product behind factoring, substitution and data: four rows of C −= AᵀB.
import { multiplyAdd } from './lanes';

@inline
function accumulate<T>(c: usize, sign: v128, low: v128, high: v128): void {
  v128.store(c, multiplyAdd<T>(sign, low, v128.load(c)));
  v128.store(c, multiplyAdd<T>(sign, high, v128.load(c, 16)), 16);
}

/** C += sign · AᵀB on real planes, in tiles of four rows by two vectors. depth > 0. */
function realStrip<T>(
  c0: usize, c1: usize, c2: usize, c3: usize,
  a: usize, aStride: usize, b: usize, bStride: usize,
  depth: usize, bytes: usize, sign: T,
): void {
  const aEnd = a + depth * aStride;
  for (let j: usize = 0; j < bytes; j += 32) {
    let low0 = i32x4.splat(0), low1 = low0, low2 = low0, low3 = low0;
    let high0 = low0, high1 = low0, high2 = low0, high3 = low0;
    let aRow = a;
    let bRow = b + j;
    do {
      const low = v128.load(bRow);
      const high = v128.load(bRow, 16);
      let factor = v128.load_splat<T>(aRow);
      low0 = multiplyAdd<T>(factor, low, low0);
      high0 = multiplyAdd<T>(factor, high, high0);
      factor = v128.load_splat<T>(aRow, sizeof<T>());
      low1 = multiplyAdd<T>(factor, low, low1);
      high1 = multiplyAdd<T>(factor, high, high1);
      factor = v128.load_splat<T>(aRow, 2 * sizeof<T>());
      low2 = multiplyAdd<T>(factor, low, low2);
      high2 = multiplyAdd<T>(factor, high, high2);
      factor = v128.load_splat<T>(aRow, 3 * sizeof<T>());
      low3 = multiplyAdd<T>(factor, low, low3);
      high3 = multiplyAdd<T>(factor, high, high3);
      aRow += aStride;
      bRow += bStride;
    } while (aRow != aEnd);
    const signs = v128.splat<T>(sign);
    accumulate<T>(c0 + j, signs, low0, high0);
    accumulate<T>(c1 + j, signs, low1, high1);
    accumulate<T>(c2 + j, signs, low2, high2);
    accumulate<T>(c3 + j, signs, low3, high3);
  }
}

/**
 * Rows c0 … c3 −= AᵀB, for A [depth, 4] and B [depth, bytes]. `bytes` is a multiple of 32. Either
 * factor may be real, which skips the products with its imaginary plane.
 */
export function subtractStrip<T>(
  c0: usize, c1: usize, c2: usize, c3: usize, cImag: usize,
  a: usize, aStride: usize, aImag: usize,
  b: usize, bStride: usize, bImag: usize,
  depth: usize, bytes: usize,
): void {
  if (!depth) return;
  realStrip<T>(c0, c1, c2, c3, a, aStride, b, bStride, depth, bytes, <T>-1);
  if (aImag && bImag) {
    realStrip<T>(c0, c1, c2, c3, a + aImag, aStride, b + bImag, bStride, depth, bytes, <T>1);
  }
  c0 += cImag;
  c1 += cImag;
  c2 += cImag;
  c3 += cImag;
  if (aImag) realStrip<T>(c0, c1, c2, c3, a + aImag, aStride, b, bStride, depth, bytes, <T>-1);
  if (bImag) realStrip<T>(c0, c1, c2, c3, a, aStride, b + bImag, bStride, depth, bytes, <T>-1);
}

/** C −= AᵀB for complex C [rows, bytes]; with `upper`, only the tiles that reach its upper triangle. */
export function subtractProduct<T>(
  c: usize, rows: usize, bytes: usize, upper: bool,
  a: usize, aStride: usize, aImag: usize,
  b: usize, bStride: usize, bImag: usize,
  depth: usize,
): void {
  const stride: usize = 2 * bytes;
  for (let i: usize = 0; i < rows; i += 4) {
    const skip: usize = upper ? (i * sizeof<T>()) & ~31 : 0;
    const row = c + i * stride + skip;
    subtractStrip<T>(
      row, row + stride, row + 2 * stride, row + 3 * stride, bytes,
      a + i * sizeof<T>(), aStride, aImag, b + skip, bStride, bImag, depth, bytes - skip,
    );
  }
}
