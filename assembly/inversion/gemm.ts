import { madd } from '../linalg/simd';

@inline
function addTo(pointer: usize, low: v128, high: v128): void {
  v128.store(pointer, f32x4.add(v128.load(pointer), low));
  v128.store(pointer, f32x4.add(v128.load(pointer, 16), high), 16);
}

/**
 * C[rows, 8] += A[rows, depth] · strip[depth, 8], with `rows` a multiple of 4. The strip is
 * contiguous; the row strides of A and C are in bytes.
 */
export function multiplyStripF32x4x8(
  a: usize,
  aStride: usize,
  strip: usize,
  c: usize,
  cStride: usize,
  rows: i32,
  depth: i32,
): void {
  const end = strip + <usize>depth * 32;
  for (let row = 0; row < rows; row += 4, a += 4 * aStride, c += 4 * cStride) {
    let low0 = f32x4.splat(0);
    let low1 = low0;
    let low2 = low0;
    let low3 = low0;
    let high0 = low0;
    let high1 = low0;
    let high2 = low0;
    let high3 = low0;
    for (let b = strip, at = a; b < end; b += 32, at += 4) {
      const low = v128.load(b);
      const high = v128.load(b, 16);
      let factor = v128.load32_splat(at);
      low0 = madd(factor, low, low0);
      high0 = madd(factor, high, high0);
      factor = v128.load32_splat(at + aStride);
      low1 = madd(factor, low, low1);
      high1 = madd(factor, high, high1);
      factor = v128.load32_splat(at + 2 * aStride);
      low2 = madd(factor, low, low2);
      high2 = madd(factor, high, high2);
      factor = v128.load32_splat(at + 3 * aStride);
      low3 = madd(factor, low, low3);
      high3 = madd(factor, high, high3);
    }
    addTo(c, low0, high0);
    addTo(c + cStride, low1, high1);
    addTo(c + 2 * cStride, low2, high2);
    addTo(c + 3 * cStride, low3, high3);
  }
}

/**
 * C[rows, columns] += A[rows, depth] · B[depth, columns], all row-major. `rows` is a multiple of 4
 * and `columns` of 8; `strip` is scratch for 8 · depth values.
 */
export function multiplyReal(
  a: usize,
  b: usize,
  c: usize,
  strip: usize,
  rows: i32,
  depth: i32,
  columns: i32,
): void {
  const rowBytes = <usize>columns * 4;
  for (let offset: usize = 0; offset < rowBytes; offset += 32) {
    for (let k: usize = 0; k < <usize>depth; k++) {
      const from = b + k * rowBytes + offset;
      v128.store(strip + k * 32, v128.load(from));
      v128.store(strip + k * 32, v128.load(from, 16), 16);
    }
    multiplyStripF32x4x8(a, <usize>depth * 4, strip, c + offset, rowBytes, rows, depth);
  }
}
